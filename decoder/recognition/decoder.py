"""The front door."""

import os
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from attrs import evolve
from numpy.typing import ArrayLike

from decoder.acoustics.ctc.model import CtcModel
from decoder.acoustics.models import load_model
from decoder.audio.reading import AudioSource, load_audio
from decoder.errors import ModelError, OptionError
from decoder.grammar import Grammar
from decoder.grammar.constraints.protocol import Constraint
from decoder.grammar.word_list import Entries, word_list
from decoder.lexicon.lexicon import Lexicon
from decoder.recognition.engine import Engine, EngineHolder
from decoder.recognition.isolated import prepare_method
from decoder.recognition.options import DEFAULT_THRESHOLD, Options
from decoder.recognition.rescoring.whisper import load_whisper
from decoder.recognition.result import Result
from decoder.recognition.streaming.stream import Stream
from decoder.recognition.verification.verdict import decode_features, decode_utterance
from decoder.support.paths import FilePath


class Decoder(EngineHolder):
    """Decodes speech into sentences of one grammar. Several threads may use it at once.

    Args:
        grammar: A grammar file, or a `Grammar`.
        start: The rule of the file that is a sentence. By default, lark's `start` or all the
            public rules of JSGF.
        model: An acoustic model: `en-us` (the default), `en-us-8k`, `fr-fr`, a path, the name of a
            CTC model on Hugging Face, a `CtcModel`, or the file of an enrolled voice.
        method: With a voice as the model, a matcher such as `dp` that takes each recording as one
            isolated word. By default the search decodes connected speech.
        hmm_list: The HMM list of an HTK triphone model, if it does not lie beside the model.
        lexicon: A file of pronunciations that add to the model's dictionary, or override it.
        strict: If true, a word that no dictionary has is an error, and is not guessed.
        words: Entries for declared categories, by name, as for `set_words`.
        beam: How many nats a hypothesis may fall behind the best one. Wider is slower and safer,
            and `math.inf` turns pruning off. By default the beam adapts to the number of cells.
        word_weight: A word costs this many nats times the log of the number of words possible in
            its place. It scales the grammar's weights too, and 0 turns both off. The default
            suits the model.
        nbest: How many distinct sentences `Result.alternatives` may hold.
        constraints: Further judges of the words, such as an `NGram`.
        rescore: A Whisper model, by its name on Hugging Face or its folder, that ranks the
            candidates again and adds its own.
        reject: If false, the best whole sentence is always `ok`.
        threshold: The least confidence, from 0 to 1, at which a sentence is accepted.
        word_cells: If false, each hypothesis walks the dictionary by itself. This is for study.
    """

    def __init__(
        self,
        grammar: Grammar | FilePath,
        *,
        start: str | None = None,
        model: FilePath | CtcModel | None = None,
        method: str | None = None,
        hmm_list: FilePath | None = None,
        lexicon: FilePath | None = None,
        strict: bool = False,
        words: Mapping[str, Entries] | None = None,
        beam: float | None = None,
        word_weight: float | None = None,
        nbest: int = 1,
        constraints: Iterable[Constraint] = (),
        rescore: FilePath | None = None,
        reject: bool = True,
        threshold: float = DEFAULT_THRESHOLD,
        word_cells: bool = True,
    ) -> None:
        options = Options(
            beam=beam,
            word_weight=word_weight,
            nbest=nbest,
            constraints=tuple(constraints),
            rescore=None if rescore is None else os.fspath(rescore),
            method=method,
            reject=reject,
            threshold=threshold,
            word_cells=word_cells,
        )
        if not isinstance(grammar, Grammar):
            grammar = Grammar.from_file(grammar, start)
        elif start is not None:
            raise OptionError("A Grammar has its start already. Pass start= where it is read.")
        acoustics = model if isinstance(model, CtcModel) else load_model(model, hmm_list)
        lexicon_path = None if lexicon is None else Path(lexicon)
        pronunciations = Lexicon(acoustics, lexicon_path, strict=strict)
        self._engine = Engine(grammar, acoustics, pronunciations, options, word_lists={})
        if options.rescore is not None:
            load_whisper(options.rescore)  # now, so that a wrong name fails here
        self._changing = threading.Lock()
        for name, entries in (words or {}).items():
            self.set_words(name, entries)
        if method is not None:
            prepare_method(self._engine)

    @property
    def grammar(self) -> Grammar:
        return self._engine.grammar

    def set_words(self, name: str, entries: Entries) -> None:
        """Replace the content of a `%declare`d category, from the next utterance on.

        An entry is a text or a `Phrase`. A mapping gives each text the value that
        `Result.values` hands back. After an error the earlier words are still in force.
        """
        words = word_list(name, entries)
        with self._changing:
            self._engine = self._engine.with_words(name, words)

    def decode(self, audio: AudioSource, sample_rate: int | None = None) -> Result:
        """Decode one utterance: a file, or an array of samples with its `sample_rate`.

        Raises:
            AudioError: The recording cannot be used.
        """
        engine = self._engine
        return decode_utterance(engine, load_audio(audio, sample_rate, engine.model.sample_rate))

    def decode_scores(self, log_probabilities: ArrayLike) -> Result:
        """Decode one utterance from a CTC network's output, of the shape (frames, tokens).

        Raises:
            ModelError: The model is not a `CtcModel`, or the scores do not fit its vocabulary.
        """
        engine = self._engine
        model = engine.model
        if not isinstance(model, CtcModel):
            raise ModelError("Scores need their vocabulary. Pass model=CtcModel([...]) to Decoder.")
        if engine.options.rescore is not None:
            raise OptionError("Rescoring listens to the audio. Call decode, or leave rescore= out.")
        features = model.features_of_scores(log_probabilities)
        frames = len(np.unique(features.frames))
        return evolve(decode_features(engine, features), duration=frames / model.frame_rate)

    def stream(self, sample_rate: int = 16_000) -> Stream:
        """Start decoding audio that arrives in chunks, at `sample_rate` Hz."""
        return Stream(self, sample_rate)
