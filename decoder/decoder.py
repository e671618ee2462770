"""The front door."""

import os
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path

from decoder.acoustics import load_model
from decoder.audio import AudioSource, load_audio
from decoder.constraint import Constraint
from decoder.engine import Engine
from decoder.errors import OptionError
from decoder.grammar import Grammar
from decoder.lexicon.lexicon import Lexicon
from decoder.options import DEFAULT_THRESHOLD, Options
from decoder.result import Result
from decoder.stream import Stream
from decoder.verdict import decode_utterance
from decoder.wordlist import Entries, word_list

FilePath = str | os.PathLike[str]


class Decoder:
    """Decodes speech into sentences of one grammar. Several threads may use it at once.

    Args:
        grammar: A grammar file, or a `Grammar`.
        start: The rule of the file that is a sentence. By default, lark's `start` or all the
            public rules of JSGF.
        model: An acoustic model: `en-us` (the default), `en-us-8k`, `fr-fr`, or a path.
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
        reject: If false, the best whole sentence is always `ok`.
        threshold: The least confidence, from 0 to 1, at which a sentence is accepted.
        word_cells: If false, each hypothesis walks the dictionary by itself. This is for study.
    """

    def __init__(
        self,
        grammar: Grammar | FilePath,
        *,
        start: str | None = None,
        model: FilePath | None = None,
        hmm_list: FilePath | None = None,
        lexicon: FilePath | None = None,
        strict: bool = False,
        words: Mapping[str, Entries] | None = None,
        beam: float | None = None,
        word_weight: float | None = None,
        nbest: int = 1,
        constraints: Iterable[Constraint] = (),
        reject: bool = True,
        threshold: float = DEFAULT_THRESHOLD,
        word_cells: bool = True,
    ) -> None:
        options = Options(
            beam=beam,
            word_weight=word_weight,
            nbest=nbest,
            constraints=tuple(constraints),
            reject=reject,
            threshold=threshold,
            word_cells=word_cells,
        )
        if not isinstance(grammar, Grammar):
            grammar = Grammar.from_file(grammar, start)
        elif start is not None:
            raise OptionError("A Grammar has its start already. Pass start= where it is read.")
        acoustics = load_model(model, hmm_list)
        lexicon_path = None if lexicon is None else Path(lexicon)
        pronunciations = Lexicon(acoustics, lexicon_path, strict=strict)
        self._engine = Engine(grammar, acoustics, pronunciations, options, word_lists={})
        self._changing = threading.Lock()
        for name, entries in (words or {}).items():
            self.set_words(name, entries)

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

    def stream(self, sample_rate: int = 16_000) -> Stream:
        """Start decoding audio that arrives in chunks, at `sample_rate` Hz."""
        return Stream(self, sample_rate)
