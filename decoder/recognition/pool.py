"""Searches are kept between utterances, with their arrays and the parser steps they remember."""

import contextlib
from collections.abc import Iterator, Sequence

from attrs import field, frozen

from decoder import limits
from decoder.acoustics.interface import Units
from decoder.grammar.constraints.protocol import Constraint
from decoder.grammar.language import Language
from decoder.lexicon.protocol import Pronounce
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.search import Beam, Search


@frozen(eq=False, kw_only=True)
class SearchPool:
    """Lends each thread a search of its own."""

    vocabulary: Vocabulary
    word_weight: float
    constraints: Sequence[Constraint]
    nbest: int
    word_cells: bool
    merge: bool
    pronounce: Pronounce
    begins_anywhere: bool = False
    _idle: dict[Units, list[Search]] = field(factory=dict, init=False)

    @contextlib.contextmanager
    def borrow(self, units: Units, beam: Beam) -> Iterator[Search]:
        """A started search. One that raised an error or remembers too much is not lent again."""
        idle = self._idle.setdefault(units, [])
        try:
            search = idle.pop()
        except IndexError:
            search = self._new_search(units)
        search.start(beam)
        yield search
        if search.remembered_steps <= limits.MAX_REMEMBERED_STEPS:
            idle.append(search)

    def _new_search(self, units: Units) -> Search:
        vocabulary = self.vocabulary
        return Search(
            Language(vocabulary.grammar, self.word_weight, self.constraints),
            self.pronounce,
            vocabulary.search_units(units),
            vocabulary.model.tuning,
            nbest=self.nbest,
            word_cells=self.word_cells,
            merge=self.merge,
            skip_words=() if self.begins_anywhere else vocabulary.skip_words.pronunciations,
            hesitations=() if self.begins_anywhere else vocabulary.skip_words.hesitations,
            begins_anywhere=self.begins_anywhere,
        )
