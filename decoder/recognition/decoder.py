"""The public `Decoder`, which checks its arguments and hands the work to an `Engine`."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, Self

import numpy as np
from attrs import evolve
from numpy.typing import ArrayLike

from decoder.acoustics.adaptation.profile import load_profile
from decoder.acoustics.interface import HearsHesitations, ScoreReader
from decoder.acoustics.models import load_model_for
from decoder.audio.encodings import DEFAULT_ENCODING, encoding_named
from decoder.audio.reading import AudioSource, load_audio
from decoder.errors import ModelError, OptionError, UnpicklableError
from decoder.grammar import Grammar, contents_of, grammar_of
from decoder.grammar.constraints.protocol import Constraint
from decoder.grammar.rules import WILDCARD
from decoder.grammar.word_list import Entries, word_list
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.model_language import language_of
from decoder.lexicon.skip_words import skip_words_of
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.engine import Engine
from decoder.recognition.options import DEFAULT_THRESHOLD, Options, Spot
from decoder.recognition.result import Result
from decoder.recognition.spotting.spotter import Spotter
from decoder.recognition.streaming.stream import Stream
from decoder.recognition.typed import result_of_text
from decoder.support.garbage import collection_paused
from decoder.support.paths import FilePath

if TYPE_CHECKING:
    from decoder.acoustics.ctc.model import CtcModel


class Decoder:
    """Decodes speech into sentences of one grammar. Several threads may use it at once.

    Making one compiles and learns all that decoding needs, so that no utterance waits for it.

    Args:
        grammar: A file, a name such as `builtin:coffee`, a `Grammar`, or a list of sentences.
        start: The rule of the file that is a sentence. By default, lark's `start` or all the
            public rules of JSGF.
        model: An acoustic model: `en-us` (the default), `en-neural` (the most accurate),
            `en-neural-tiny`, `en-us-8k`, `fr-fr`, one for another language such as `de-neural`, a
            path, the name of a CTC model on Hugging Face, a `CtcModel`, or the file of an enrolled
            voice.
        method: With a voice as the model, a matcher such as `dp` that takes each recording as one
            isolated word, or `two-level` for connected words. By default the search decodes.
        hmm_list: The HMM list of an HTK triphone model, if it does not lie beside the model.
        lexicon: A file of pronunciations that add to the model's dictionary, or override it.
        strict: If true, a word that no dictionary has is an error, and is not guessed.
        words: Entries for declared categories, by name, as for `set_words`.
        skip_words: Words and phrases that may be said around a sentence and mean nothing. They
            replace the usual ones of the model's language, such as "please" and "uh".
        beam: How far a reading of the audio may fall behind the best one before it is dropped,
            in nats (units of natural log probability). Wider is slower and safer, and `math.inf`
            drops none. By default it narrows when many readings compete.
        word_weight: How much the grammar counts against the sound. Choosing one of N words costs
            this times log(N), and the grammar's weights are multiplied by it too. 0 turns both
            off. The default suits the model.
        nbest: How many distinct sentences `Result.alternatives` may hold.
        constraints: Further judges of the words, such as an `NGram`.
        rescore: A Whisper model, by its name on Hugging Face or its folder, that gives a second
            opinion on doubtful utterances, and words to wildcards.
        reject: If false, the best whole sentence is always `ok`.
        threshold: The least confidence, from 0 to 1, at which a sentence is accepted.
        word_cells: If false, each hypothesis walks the dictionary by itself. This is for study.
        merge: If false, hypotheses with different words never merge, as in the paper. This is
            for study too, and far slower.
        speaker: The file of a profile that `adapt` has made for this model.
        spot: If true, a sentence is found anywhere in other speech, which is ignored. With
            `"start"` it may begin there, but must end at a pause.
    """

    @collection_paused()
    def __init__(
        self,
        grammar: Grammar | FilePath | Iterable[str],
        *,
        start: str | None = None,
        model: FilePath | CtcModel | None = None,
        method: str | None = None,
        hmm_list: FilePath | None = None,
        lexicon: FilePath | None = None,
        strict: bool = False,
        words: Mapping[str, Entries] | None = None,
        skip_words: Entries | None = None,
        beam: float | None = None,
        word_weight: float | None = None,
        nbest: int = 1,
        constraints: Iterable[Constraint] = (),
        rescore: FilePath | None = None,
        reject: bool = True,
        threshold: float = DEFAULT_THRESHOLD,
        word_cells: bool = True,
        merge: bool = True,
        speaker: FilePath | None = None,
        spot: Spot = False,
    ) -> None:
        _check_paths(hmm_list=hmm_list, lexicon=lexicon, rescore=rescore, speaker=speaker)
        _check_collections(words, constraints)
        options = Options(
            beam=beam,
            word_weight=word_weight,
            nbest=nbest,
            constraints=tuple(constraints),
            rescore=rescore,
            method=method,
            reject=reject,
            threshold=threshold,
            word_cells=word_cells,
            merge=merge,
            spot=spot,
            speaker=speaker,
        )
        grammar = grammar_of(grammar, start)
        _advise_on_keywords(grammar, spot)
        acoustic_model = load_model_for(grammar, model, hmm_list)
        if speaker is not None:
            acoustic_model = load_profile(Path(speaker)).applied_to(acoustic_model)
        language = language_of(acoustic_model, grammar)
        pronunciations = Lexicon(acoustic_model, lexicon, strict=strict, language=language)
        own_skip_words = contents_of(grammar).rule_set.skip_words
        skipped = skip_words_of(pronunciations, skip_words, own_skip_words)
        if isinstance(acoustic_model, HearsHesitations) and (skip_words is None or skipped.texts):
            skipped = evolve(skipped, hesitations=acoustic_model.hesitations)
        words = _with_free_text(words or {}, grammar, is_rescored=rescore is not None)
        self._has_been_used = False
        # For the rest of this package. It is no part of the public interface, and may change.
        self.engine = Engine(
            grammar,
            {name: word_list(name, entries) for name, entries in words.items()},
            model=acoustic_model,
            lexicon=pronunciations,
            skip_words=skipped,
            options=options,
        )

    @property
    def grammar(self) -> Grammar:
        return self.engine.vocabulary.grammar

    def set_words(self, name: str, entries: Entries) -> None:
        """Replace the content of a `%declare`d category, from the next utterance on.

        An entry is a text or a `Phrase`. A mapping gives each text the value that
        `Result.values` hands back. An entry that cannot be said is skipped with a warning, unless
        the decoder is `strict`. After an error the earlier words are still in force.
        """
        self.engine.set_words({name: word_list(name, entries)})

    def decode(
        self,
        audio: AudioSource,
        sample_rate: int | None = None,
        *,
        encoding: str = DEFAULT_ENCODING,
    ) -> Result:
        """Decode one utterance: a path, an open binary file, bytes, or an array.

        Audio without a header holds mono samples in the `encoding`, which is `pcm16`, `float32`,
        `mulaw` or `alaw`. It needs its `sample_rate`, as an array does, but the last two assume
        8,000 Hz.

        Raises:
            AudioError: The recording cannot be used.
        """
        samples = load_audio(
            audio, sample_rate, self.engine.model.sample_rate, encoding_named(encoding)
        )
        self._warn_of_unfilled_categories()
        return self.engine.decode(samples)

    def decode_scores(self, log_probabilities: ArrayLike) -> Result:
        """Decode one utterance from a CTC network's output, of the shape (frames, tokens).

        Raises:
            ModelError: The model is not a `CtcModel`, or the scores do not fit its vocabulary.
        """
        model, recogniser = self.engine.model, self.engine.recogniser
        if not isinstance(model, ScoreReader) or not isinstance(
            recogniser, ConnectedRecogniser | Spotter
        ):
            raise ModelError("Scores need their vocabulary. Pass model=CtcModel([...]) to Decoder.")
        if self.engine.options.rescore is not None:
            raise OptionError("Rescoring listens to the audio. Call decode, or leave rescore= out.")
        acoustics = model.hear_scores(log_probabilities)
        result = recogniser.recognise(acoustics, samples=np.empty(0, np.float32), offset=0.0)
        return evolve(result, duration=len(np.unique(acoustics.features.frames)) / model.frame_rate)

    def decode_text(self, text: str) -> Result:
        """Decode typed words as if they had been spoken and heard without doubt.

        Case, accents and ordinary punctuation do not matter, and numerals match their words in
        the model's language. A sign that could change a value must be understood, or the text is
        rejected. All the times in the result are zero.
        """
        self._warn_of_unfilled_categories()
        return result_of_text(text, self.engine.vocabulary, self.engine.options)

    def stream(
        self,
        sample_rate: int | None = None,
        pause: float | None = None,
        *,
        encoding: str = DEFAULT_ENCODING,
        save: FilePath | None = None,
    ) -> Stream:
        """Start decoding audio that arrives in chunks.

        Args:
            sample_rate: In Hz. By default 8,000 for `mulaw` and `alaw`, and otherwise 16,000.
            pause: The least silence, in seconds, that ends an utterance. By default that depends
                on whether the sentence could go on.
            encoding: Of chunks that are bytes: `pcm16`, `float32`, `mulaw` or `alaw`.
            save: A folder in which to keep each utterance, with a manifest of them all.
        """
        self._warn_of_unfilled_categories()
        rate = encoding_named(encoding).usual_rate if sample_rate is None else sample_rate
        return Stream(self, rate, pause, encoding=encoding, save=save)

    def __reduce__(self) -> NoReturn:
        raise UnpicklableError(
            "A Decoder cannot be pickled, as it holds compiled code and loaded models. Pass "
            "functools.partial(Decoder, grammar, ...) instead, and call that once in each process. "
            "decode_batch does so for you."
        )

    def __copy__(self) -> Self:
        """Without this, `copy.copy` would go through `__reduce__`."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def _warn_of_unfilled_categories(self) -> None:
        if self._has_been_used:
            return
        self._has_been_used = True
        for name in contents_of(self.grammar).unfilled:
            if name not in self.engine.vocabulary.word_lists:
                logging.getLogger("decoder").warning(
                    f"{self.grammar.source}: {name} is declared but empty, so no sentence with it "
                    f"can be heard. Fill it with --words {name}=FILE (set_words in Python)."
                )


def _with_free_text(
    words: Mapping[str, Entries], grammar: Grammar, is_rescored: bool
) -> Mapping[str, Entries]:
    """Fill the categories of free text with a wildcard, if Whisper is there to transcribe it."""
    contents = contents_of(grammar)
    names = [name for name in contents.rule_set.free_text if name not in {*words, *contents.filled}]
    if is_rescored:
        return {**dict.fromkeys(names, (WILDCARD,)), **words}
    if names:
        logging.getLogger("decoder").warning(
            f"{grammar.source}: sentences with free text are left out ({', '.join(names)}). "
            "Add --rescore openai/whisper-base (rescore= in Python) to hear them."
        )
    return words


def _advise_on_keywords(grammar: Grammar, spot: Spot) -> None:
    if contents_of(grammar).rule_set.is_keyword_list and not spot:
        logging.getLogger("decoder").warning(
            f"{grammar.source}: each phrase must be said by itself. To find these keywords inside "
            "other speech, add --spot (spot=True in Python)."
        )


def _check_paths(**arguments: object) -> None:
    for name, value in arguments.items():
        if not isinstance(value, str | os.PathLike | None):
            raise OptionError(f"{name} must be a string or a path, not {type(value).__name__}.")


def _check_collections(words: object, constraints: object) -> None:
    if words and not isinstance(words, Mapping):
        raise OptionError('words must map categories to their entries, as in {"NAME": ["ada"]}.')
    if not isinstance(constraints, Iterable):
        raise OptionError("constraints must be a list. Put brackets around a single one.")
