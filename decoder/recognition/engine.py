"""What stands behind a `Decoder`: a model, a lexicon, and the recogniser for the words in force."""

import copy
import functools
import logging
import os
import threading
from collections.abc import Callable, Mapping

from decoder.acoustics.adaptation.profile import Profile
from decoder.acoustics.interface import AcousticModel
from decoder.acoustics.methods import TWO_LEVEL
from decoder.acoustics.models import load_part_matcher, load_word_matcher
from decoder.errors import OptionError
from decoder.grammar import Grammar
from decoder.grammar.word_list import WordList
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.sayable import sayable_entries
from decoder.lexicon.skip_words import SkipWords
from decoder.networks.whisper.loading import load_whisper
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.options import Options
from decoder.recognition.recogniser import Recogniser
from decoder.recognition.result import Result
from decoder.recognition.spotting.recording import spot_in
from decoder.recognition.spotting.spotter import Spotter, spotter_of
from decoder.recognition.templates.isolated import IsolatedRecogniser
from decoder.recognition.templates.two_level import TwoLevelRecogniser
from decoder.recognition.verification.calibration import calibration_of
from decoder.recognition.verification.confidence import SPOTTING
from decoder.recognition.vocabulary import Vocabulary
from decoder.support.arrays import Floats
from decoder.support.garbage import collection_paused


class Engine:
    """The rest of the package works with this, so that `Decoder` shows only what users need."""

    def __init__(
        self,
        grammar: Grammar,
        word_lists: Mapping[str, WordList],
        *,
        model: AcousticModel,
        lexicon: Lexicon,
        skip_words: SkipWords,
        options: Options,
    ) -> None:
        self.model = model
        self.options = options
        self._lexicon = lexicon
        self._skip_words = skip_words
        self._make_recogniser = _choose_recogniser(model, options)
        self._changing = threading.Lock()
        self.recogniser = self._bind(grammar, kept={}, changed=word_lists)
        model.prepare()

    @property
    def vocabulary(self) -> Vocabulary:
        return self.recogniser.vocabulary

    def decode(self, samples: Floats) -> Result:
        """Decode one utterance, whose samples are already at the model's rate."""
        recogniser = self.recogniser
        if isinstance(recogniser, Spotter):
            return spot_in(recogniser, samples).result
        utterance = recogniser.open()
        utterance.feed(samples)
        return utterance.finish()

    def set_words(self, changed: Mapping[str, WordList]) -> None:
        with self._changing:
            vocabulary = self.vocabulary
            self.recogniser = self._bind(vocabulary.grammar, vocabulary.word_lists, changed)

    def with_profile(self, profile: Profile) -> "Engine":
        """A copy that uses a speaker's profile, so that it can be tried before it is saved."""
        twin = copy.copy(self)
        twin.model = profile.applied_to(self.model)
        twin.set_words({})
        return twin

    @collection_paused()
    def _bind(
        self, grammar: Grammar, kept: Mapping[str, WordList], changed: Mapping[str, WordList]
    ) -> Recogniser:
        word_lists = dict(kept)
        for name, words in changed.items():
            word_lists[name] = sayable_entries(words, self._lexicon, grammar)
            grammar = grammar.with_phrases(name, word_lists[name].phrases)
        vocabulary = Vocabulary(grammar, self.model, self._lexicon, word_lists, self._skip_words)
        return self._make_recogniser(vocabulary)


def _choose_recogniser(
    model: AcousticModel, options: Options
) -> Callable[[Vocabulary], Recogniser]:
    if options.spot and SPOTTING not in calibration_of(model).sources:
        raise OptionError(
            f"The model {model.name} cannot spot sentences inside other speech. Choose one with "
            "phones or letters, or leave out --spot (spot= in Python)."
        )
    if options.method == TWO_LEVEL:
        parts = load_part_matcher(model)
        return functools.partial(TwoLevelRecogniser, options=options, matcher=parts)
    if options.method is not None:
        matcher = load_word_matcher(model, options.method)
        return functools.partial(IsolatedRecogniser, options=options, matcher=matcher)
    whisper = None if options.rescore is None else load_whisper(os.fspath(options.rescore))
    warn_once = functools.cache(logging.getLogger("decoder").warning)
    connected = functools.partial(
        ConnectedRecogniser, options=options, sequence_model=whisper, warn=warn_once
    )
    return (lambda vocabulary: spotter_of(connected(vocabulary))) if options.spot else connected
