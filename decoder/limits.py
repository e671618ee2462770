"""Every limit on input and on the search. Each lies well above real use."""

MAX_AUDIO_SECONDS = 3600  # of one recording that is decoded as one sentence
MAX_PIPED_BYTES = 500_000_000  # of a recording from a pipe, which is stored before it is read
MAX_UTTERANCE_SECONDS = 30  # in a stream; an utterance that lasts so long is ended there
MAX_PAUSE_SECONDS = 10  # that a stream may be told to wait for more words
MIN_SAMPLE_RATE = 2_000  # Hz
MAX_SAMPLE_RATE = 768_000  # Hz
MAX_CHANNELS = 64  # of an array; with more, it is likely a spectrogram or a batch
MAX_ACTIVE_CELLS = 50_000  # phone matches in one frame; past this the beam narrows
MAX_WORD_ENDS = 100_000  # hypotheses that finish a word in one frame; past this the beam narrows
UNMERGED_CAP_FACTOR = 20  # by which both caps are higher without merging
MAX_KEPT_SCORES = 20_000_000  # of one utterance; with more, a second search computes them again
MAX_ARPA_BYTES = 100_000_000  # of an n-gram file, after any gzip is unpacked
MAX_TEXT_BYTES = 100_000_000  # of a grammar, dictionary, word list or manifest
MAX_MODEL_BYTES = 500_000_000  # of an HTK model, after any gzip is unpacked
MAX_VOICE_BYTES = 200_000_000  # of a voice file when unpacked, which is 52 minutes of takes
MAX_PROFILE_BYTES = 200_000_000  # of a speaker's profile when unpacked
MAX_ADAPTING_SECONDS = 600  # of all the recordings for one profile
MAX_TAKE_SECONDS = 10  # of speech in one recording of an enrolled word
MAX_MODEL_VALUES = 50_000_000  # in one table of an HTK model, such as its means
MAX_MIXTURE_SIZE = 32_767  # Gaussians of one state in a text model; a binary one can hold no more
MAX_FRAME_RATE = 1_000  # frames a second, in a model's settings
MAX_WINDOW_SAMPLES = 16_384  # of one frame or its FFT, in a model's settings
MAX_BANDS = 256  # of a model's filter bank
MAX_DELTA_REACH = 50  # frames to each side, over which an HTK model takes slopes
MAX_TYPED_CHARACTERS = 2_000  # of a text that is decoded in place of speech
MAX_NBEST = 1_000
MAX_TIES = 100  # sentences that sound like the best one; any more are not looked for
MAX_JSON_TREE_DEPTH = 100  # rules inside one another; deeper ones give way to their terminals
MAX_REMEMBERED_STEPS = 200_000  # parser steps kept from one utterance for the next

MAX_CONNECTIONS = 64  # to the server at one time
MAX_EVENT_BYTES = 4_000_000  # of the data or of the audio in one event
MAX_REQUEST_SECONDS = 30  # of audio in one request
MAX_STALL_SECONDS = 5  # that the server waits for a client's next event
MAX_WAIT_SECONDS = 60  # that a connection may last without ending a request

MAX_GRAMMAR_BYTES = 50_000_000  # of one file
MAX_BRACKET_DEPTH = 50  # brackets inside one another, in one rule
MAX_SEQUENCE_LENGTH = 2_000  # items in a row in one alternative; the cost grows with its square
MAX_WORD_CHARACTERS = 200  # of a word that is in no dictionary
MAX_GUESSED_LETTERS = 64  # of a word whose pronunciation is guessed
MAX_WAYS_TO_SAY = 16  # of one written form, such as a number; the rarer ones are left out
MAX_REMEMBERED_WORDS = 20_000  # whose pronunciations are kept after they have left the grammar

MAX_PHRASES = 1_000_000  # of one word list, or that one terminal of a grammar spells out
MAX_WHOLE_NUMERALS = 12_000  # that one pattern matches; with more, each digit is a word
MAX_RANGE_NUMBERS = 10_001  # of one range of the library
MAX_REPEAT_COUNT = 1_000  # the upper bound of `x~n..m`
MAX_TEMPLATE_USES = 10_000  # distinct argument lists, over all templates of a grammar
MAX_TEMPLATES = 50_000  # of Home Assistant's sentences
MAX_PERMUTED = 10  # items of one permutation in such a template
MAX_TEMPLATE_STEPS = 3_000_000  # of joining all those templates into one automaton
MAX_VALUE_SIZE = 10_000  # characters or members of a value that the tags of SRGS build
MAX_SAMPLED_PARTS = 100_000  # rules and categories in one random sentence
MAX_IMPORT_DEPTH = 20  # grammar files that import one another in a chain
