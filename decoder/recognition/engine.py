"""One grammar bound to one model: from the frames of an utterance to the paths through them."""

import contextlib
import copy
import functools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from attrs import evolve, frozen

from decoder import limits
from decoder.acoustics.interface import (
    AcousticModel,
    Features,
    Floats,
    Ints,
    Pronunciation,
    Scorer,
    Units,
)
from decoder.constraints.protocol import Constraint
from decoder.errors import OptionError
from decoder.grammar import Grammar
from decoder.grammar.rules import WILDCARD
from decoder.lexicon.given import given_pronunciations
from decoder.lexicon.lexicon import Lexicon
from decoder.recognition.confidence import Judge
from decoder.recognition.options import Options
from decoder.search.background import PhoneLoop, states_of
from decoder.search.language import Language
from decoder.search.paths import Path
from decoder.search.records import Doubles
from decoder.search.search import Search
from decoder.search.stats import Stats
from decoder.search.units import (
    all_columns,
    columns_needed,
    with_columns,
    with_wildcard_phone,
)
from decoder.wordlist import WordList

_BLOCK_FRAMES = 128  # scored at once; their scores stay in the cache until they are searched
_LARGE_VOCABULARY = 500  # so many words need nearly every column
_CROWD = 800  # live cells that the default beam steers towards, for a small vocabulary
_SMALL_VOCABULARY = 200
_NBEST_WIDENING = 1.6  # of the default beam
_ALIGNING_WIDENING = 4.0
_WILDCARD_PHONES = 3  # sets the least length of what a wildcard matches


@frozen(eq=False)
class Findings:
    """What one search found."""

    sentences: tuple[Path, ...]  # best first
    fragment: Path | None  # the best path that is no sentence; there is one if no sentence is
    judge: Judge
    stats: Stats


class Engine:
    """Never changes, and lends each thread a search of its own."""

    def __init__(
        self,
        grammar: Grammar,
        model: AcousticModel,
        lexicon: Lexicon,
        options: Options,
        word_lists: Mapping[str, WordList],
    ) -> None:
        """`grammar` already holds the phrases of the word lists."""
        self.grammar = grammar
        self.model = model
        self.options = options
        self.word_lists = word_lists
        self._lexicon = lexicon
        self._given = given_pronunciations(grammar, word_lists, lexicon)
        self._words = [word for word in grammar.words if word != WILDCARD]
        self._has_wildcard = len(self._words) < len(grammar.words)
        lexicon.check((word for word in self._words if word not in self._given), grammar.source)
        if self._has_wildcard and options.rescore is not None:
            raise OptionError(f"{grammar.source}: a wildcard has no text to rescore. Drop one.")
        self._idle_searches: dict[float, list[Search]] = {}  # by phone discount
        self._discounted_units: dict[float, Units] = {}

    def with_words(self, name: str, words: WordList) -> "Engine":
        grammar = self.grammar.with_phrases(name, words.phrases)
        word_lists = {**self.word_lists, name: words}
        return Engine(grammar, self.model, self._lexicon, self.options, word_lists)

    def aligner(self, constraint: Constraint, nbest: int) -> "Engine":
        """An engine with a very wide beam, for the few sentences that a new constraint leaves."""
        constraints = (*self.options.constraints, constraint)
        engine = copy.copy(self)
        engine.options = evolve(
            self.options,
            beam=_ALIGNING_WIDENING * self.model.tuning.beam,
            nbest=nbest,
            constraints=constraints,
            word_cells=False,
        )
        engine._idle_searches = {}
        return engine

    def search(self, features: Features, widening: float = 1.0) -> Findings:
        """Search the frames of a whole utterance, with the beam times `widening`."""
        vectors, score = features.vectors, self._scorer_for(features)
        loop = PhoneLoop(self._units_for(features))
        free, fillers, boundaries = [np.zeros(1)], [np.zeros(1)], []
        with self._borrow_search(features, widening) as search:
            for first in range(0, len(vectors), _BLOCK_FRAMES):
                scores = score(vectors[first : first + _BLOCK_FRAMES])
                free.append(loop.feed(scores))
                fillers.append(scores[:, self._filler_columns].max(axis=1))
                boundaries.append(search.feed(self._with_wildcard_column(scores, free[-1])))
            endings, stats = search.endings(), search.stats()
            fragment = endings.fragment
            if not endings.sentences and fragment is None:
                fragment = search.leading_path()
        judge = Judge(
            free=np.concatenate(free).cumsum(),
            fillers=np.concatenate(fillers).cumsum(),
            boundaries=np.concatenate(boundaries),
            tuning=self.model.tuning,
            phone_discount=features.phone_discount,
        )
        return Findings(endings.sentences, fragment, judge, stats)

    def live_cells(self, features: Features) -> list[int]:
        """The number of phone cells after each frame."""
        scores = self._scorer_for(features)(features.vectors)
        counts = []
        loop = PhoneLoop(self._units_for(features))
        with self._borrow_search(features) as search:
            for row in self._with_wildcard_column(scores, loop.feed(scores)):
                search.feed(row[None])
                counts.append(search.live_cells)
        return counts

    @functools.cached_property
    def _columns(self) -> Ints:
        if len(self._words) > _LARGE_VOCABULARY:
            return all_columns(self.model.units)
        pronunciations = (phones for word in self._words for phones in self._pronounce(word))
        return columns_needed(self.model.units, pronunciations)

    @functools.cached_property
    def _units(self) -> Units:
        units = with_columns(self.model.units, self._columns)
        return with_wildcard_phone(units, len(self._columns)) if self._has_wildcard else units

    @functools.cached_property
    def _filler_columns(self) -> Ints:
        units = self._units
        return states_of(units, units.free_units[[units.silence, *units.noises]])["column"]

    def _units_for(self, features: Features) -> Units:
        discount = features.phone_discount
        if not discount:
            return self._units
        if discount not in self._discounted_units:
            states = self._units.states.copy()
            states["leave"][: len(self.model.units.states)] += discount  # not the wildcard's
            self._discounted_units[discount] = evolve(self._units, states=states)
        return self._discounted_units[discount]

    def _scorer_for(self, features: Features) -> Scorer:
        if features.scorer is not None:
            return features.scorer(self._columns)
        return _scorer(self.model, self._columns.tobytes())

    def _pronounce(self, word: str) -> Sequence[Pronunciation]:
        if word == WILDCARD:
            return [(len(self.model.units.phones),) * _WILDCARD_PHONES]
        return self._given.get(word) or self._lexicon.pronounce(word)

    def _with_wildcard_column(self, scores: Floats, free: Doubles) -> Floats:
        if not self._has_wildcard:
            return scores
        column = np.asarray(free, np.float32) - self.model.tuning.wildcard_cost
        return np.column_stack([scores, column])

    @contextlib.contextmanager
    def _borrow_search(self, features: Features, widening: float = 1.0) -> Iterator[Search]:
        """A started search. One that raised an error or remembers too much is not lent again."""
        idle = self._idle_searches.setdefault(features.phone_discount, [])
        try:
            search = idle.pop()
        except IndexError:
            search = self._new_search(self._units_for(features))
        widest, narrowest = self._beams()
        crowd = _CROWD * math.sqrt(max(len(self._words) / _SMALL_VOCABULARY, 1))
        search.start(widening * widest, min(widening * narrowest, widest), crowd)
        yield search
        if search.remembered_steps <= limits.MAX_REMEMBERED_STEPS:
            idle.append(search)

    def _beams(self) -> tuple[float, float]:
        """The widest and the narrowest that the beam may be."""
        if self.options.beam is not None:
            return self.options.beam, self.options.beam
        beam = self.model.tuning.beam
        # In clear speech the runners-up lie far behind, and there are few cells to pay for.
        return beam * (
            _NBEST_WIDENING if self.options.candidates > 1 else 1
        ), beam * self.model.tuning.least_beam_share

    def _new_search(self, units: Units) -> Search:
        tuning, options = self.model.tuning, self.options
        word_weight = tuning.word_weight if options.word_weight is None else options.word_weight
        return Search(
            Language(self.grammar, word_weight, options.constraints),
            self._pronounce,
            units,
            tuning,
            nbest=options.candidates,
            word_cells=options.word_cells,
        )


@functools.lru_cache(maxsize=16)
def _scorer(model: AcousticModel, columns: bytes) -> Scorer:
    """Kept, because a word list that changes every turn mostly needs the same columns."""
    return model.scorer(np.frombuffer(columns, np.int32))
