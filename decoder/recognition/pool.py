"""Searches are kept between utterances, with their arrays and the parser steps they remember."""

import contextlib
from collections.abc import Iterator

from decoder import limits
from decoder.acoustics.interface import Features, Tuning
from decoder.grammar import Grammar
from decoder.grammar.language import Language
from decoder.recognition.beam import choose_beam
from decoder.recognition.options import Options
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.search import Search


class SearchPool:
    """Lends each thread a search of its own."""

    def __init__(
        self, grammar: Grammar, vocabulary: Vocabulary, tuning: Tuning, options: Options
    ) -> None:
        self._grammar = grammar
        self._vocabulary = vocabulary
        self._tuning = tuning
        self._options = options
        self._idle: dict[float, list[Search]] = {}  # by phone discount

    @contextlib.contextmanager
    def borrow(self, features: Features, widening: float = 1.0) -> Iterator[Search]:
        """A started search. One that raised an error or remembers too much is not lent again."""
        idle = self._idle.setdefault(features.phone_discount, [])
        try:
            search = idle.pop()
        except IndexError:
            search = self._new_search(features)
        beam = choose_beam(self._options, self._tuning, len(self._vocabulary.words), widening)
        search.start(beam.widest, beam.narrowest, beam.crowd)
        yield search
        if search.remembered_steps <= limits.MAX_REMEMBERED_STEPS:
            idle.append(search)

    def _new_search(self, features: Features) -> Search:
        tuning, options = self._tuning, self._options
        word_weight = tuning.word_weight if options.word_weight is None else options.word_weight
        return Search(
            Language(self._grammar, word_weight, options.constraints),
            self._vocabulary.pronounce,
            self._vocabulary.units_for(features),
            tuning,
            nbest=options.candidates,
            word_cells=options.word_cells,
        )
