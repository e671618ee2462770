"""The front door."""

import os
from collections.abc import Iterable
from pathlib import Path

from attrs import evolve

from decoder.acoustics import load_model
from decoder.audio import AudioSource, load_audio
from decoder.constraint import Constraint
from decoder.engine import Engine
from decoder.grammar import Grammar
from decoder.lexicon.lexicon import Lexicon
from decoder.options import Options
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
        nbest: How many distinct sentences `Result.alternatives` may hold.
        constraints: Further judges of the words, such as an `NGram`.
        word_cells: If false, each hypothesis walks the dictionary by itself. This is for study.
    """

    def __init__(
        self,
        grammar: Grammar | FilePath,
        *,
        model: FilePath | None = None,
        lexicon: FilePath | None = None,
        beam: float | None = None,
        nbest: int = 1,
        constraints: Iterable[Constraint] = (),
        word_cells: bool = True,
    ) -> None:
        options = Options(
            beam=beam, nbest=nbest, constraints=tuple(constraints), word_cells=word_cells
        )
        if not isinstance(grammar, Grammar):
            grammar = Grammar.from_file(grammar)
        acoustics = load_model(None if model is None else Path(model))
        pronunciations = Lexicon(acoustics, None if lexicon is None else Path(lexicon))
        self._engine = Engine(grammar, acoustics, pronunciations, options)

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
