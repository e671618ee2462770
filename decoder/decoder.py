"""The front door."""

import os
from pathlib import Path

from attrs import evolve

from decoder.acoustics import load_model
from decoder.audio import AudioSource, load_audio
from decoder.engine import Engine
from decoder.errors import OptionError
from decoder.grammar import Grammar
from decoder.lexicon.lexicon import Lexicon
from decoder.result import Result

FilePath = str | os.PathLike[str]


class Decoder:
    """Decodes speech into sentences of one grammar.

    Args:
        grammar: A grammar file, or a `Grammar`.
        model: The folder of an acoustic model. The default is US English.
        lexicon: A file of pronunciations that add to the model's dictionary, or override it.
        beam: How many nats a hypothesis may fall behind the best one. Wider is slower and safer,
            and `math.inf` turns pruning off. By default the beam adapts to the number of cells.
    """

    def __init__(
        self,
        grammar: Grammar | FilePath,
        *,
        model: FilePath | None = None,
        lexicon: FilePath | None = None,
        beam: float | None = None,
    ) -> None:
        if beam is not None and not beam > 0:
            raise OptionError(f"The beam must be a positive number of nats, not {beam}.")
        if not isinstance(grammar, Grammar):
            grammar = Grammar.from_file(grammar)
        acoustics = load_model(None if model is None else Path(model))
        pronunciations = Lexicon(acoustics, None if lexicon is None else Path(lexicon))
        self._engine = Engine(grammar, acoustics, pronunciations, beam)

    @property
    def grammar(self) -> Grammar:
        return self._engine.grammar

    def decode(self, audio: AudioSource, sample_rate: int | None = None) -> Result:
        """Decode one utterance: a file, or an array of samples with its `sample_rate`.

        Raises:
            AudioError: The recording cannot be used.
        """
        model = self._engine.model
        samples = load_audio(audio, sample_rate, model.sample_rate)
        result = self._engine.decode(model.features(samples))
        return evolve(result, duration=len(samples) / model.sample_rate)
