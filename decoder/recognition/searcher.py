"""One grammar bound to one model: from the frames of an utterance to the paths through them."""

import logging
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from decoder.acoustics.interface import Acoustics
from decoder.grammar.constraints.one_of import OneOf
from decoder.grammar.rules import WILDCARD, Words
from decoder.lexicon.protocol import Pronunciation
from decoder.recognition.beam import (
    aligning_beam,
    beams_to_try,
    is_enough,
    running_beam,
)
from decoder.recognition.options import Options
from decoder.recognition.pool import SearchPool
from decoder.recognition.rescoring_features import RescoringFeatures
from decoder.recognition.running import RunningSearch
from decoder.recognition.scores import BlockScorer, Scores
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.loops.background import PhoneLoop
from decoder.search.paths import Path
from decoder.search.search import Beam
from decoder.search.stats import Stats, combined
from decoder.support.arrays import Doubles, Records


@frozen(eq=False, kw_only=True)
class SearchResult:
    """What the search found in a whole utterance."""

    sentences: tuple[Path, ...]  # best first
    fragment: Path | None  # the best path that stops in mid-sentence; set if no sentence is found
    boundaries: Records  # [frame]: the two best words that ended with it
    word_of: Callable[[int], str | None]  # the word for a number in `boundaries`
    scores: Scores
    stats: Stats
    rescoring: RescoringFeatures | None = None  # what Whisper made of the best sentence


class Trace(NamedTuple):
    """The state of a search after each frame, for `decoder explain`."""

    word_cells: tuple[int, ...]  # that are active
    phone_cells: tuple[int, ...]
    floors: Doubles  # a path with a lower score is pruned


class Searcher:
    """Runs every search of one vocabulary. It never changes, so threads may share it."""

    def __init__(self, vocabulary: Vocabulary, options: Options) -> None:
        self.vocabulary = vocabulary
        self.options = options
        tuning = vocabulary.model.tuning
        self._pool = SearchPool(
            vocabulary=vocabulary,
            word_weight=tuning.word_weight if options.word_weight is None else options.word_weight,
            constraints=options.constraints,
            nbest=options.nbest,
            word_cells=options.word_cells,
            merge=options.merge,
            pronounce=vocabulary.pronounce,
        )
        self._running_pool = evolve(self._pool, nbest=1, merge=True)

    def prepare(self) -> None:
        """Compile the kernels of the search, so that no utterance waits for them."""
        model = self.vocabulary.model
        with self._pool.borrow(model.units, aligning_beam(model.tuning)) as search:
            search.prepare()
        PhoneLoop(model.units).feed(np.empty((0, 0), np.float32))

    def follow(self) -> RunningSearch:
        beam = running_beam(self.vocabulary.model.tuning, len(self.vocabulary.words))
        return RunningSearch(self._running_pool, beam)

    def spotting_pool(self) -> SearchPool:
        return evolve(self._running_pool, begins_anywhere=True)

    def search(self, acoustics: Acoustics) -> SearchResult:
        """Search some frames, again with a wider beam while too few sentences survive."""
        scores, stats = Scores(self.vocabulary, acoustics), Stats()
        for beam in beams_to_try(self.options, acoustics.tuning, len(self.vocabulary.words)):
            search_result = _search(self._pool, scores, beam)
            stats = combined(stats, search_result.stats)
            if is_enough(self.options, len(search_result.sentences)):
                break
        if stats.beam_narrowed and self.options.beam is not None:
            logger = logging.getLogger("decoder")
            logger.warning("Too many cells were active, so the beam was narrowed.")
        return evolve(search_result, stats=stats)

    def align(self, scores: Scores, sentences: Collection[Words]) -> SearchResult:
        """The best path for each of some sentences."""
        said = {word for sentence in sentences for word in sentence}
        return self._align(
            scores, sentences, {each: self.vocabulary.pronounce(each) for each in said}
        )

    def gain_of_wildcards(self, scores: Scores, path: Path) -> float:
        """The nats by which the path beats the same words with a pause for each wildcard."""
        pronunciations = {word: self.vocabulary.pronounce(word) for word in path.words}
        pronunciations[WILDCARD] = [(scores.acoustics.units.silence,)]
        emptied = self._align(scores, [path.words], pronunciations).sentences
        return path.acoustic_score - emptied[0].acoustic_score if emptied else math.inf

    def search_within(self, scores: Scores, beam: Beam, nbest: int = 1) -> SearchResult:
        """One search, with another beam than the decoder's own."""
        return _search(evolve(self._pool, nbest=nbest), scores, beam)

    def trace(self, acoustics: Acoustics) -> Trace:
        """The first search of these frames, watched one frame at a time."""
        beam = next(beams_to_try(self.options, acoustics.tuning, len(self.vocabulary.words)))
        block = BlockScorer(self.vocabulary, acoustics).score(acoustics.features.vectors)
        word_cells, phone_cells, floors = [], [], []
        with self._pool.borrow(acoustics.units, beam) as search:
            for row in block.scores:
                search.feed(row[None])
                word_cells.append(search.active_word_cells)
                phone_cells.append(search.active_cells)
                floors.append(search.floor)
        return Trace(tuple(word_cells), tuple(phone_cells), np.array(floors))

    def _align(
        self,
        scores: Scores,
        sentences: Collection[Words],
        pronunciations: Mapping[str, Sequence[Pronunciation]],
    ) -> SearchResult:
        pool = evolve(
            self._pool,
            constraints=(*self.options.constraints, OneOf(sentences)),
            pronounce=lambda word: pronunciations.get(word, ()),
            nbest=len(sentences),
            merge=True,
        )
        return _search(pool, scores, aligning_beam(scores.acoustics.tuning))


def _search(pool: SearchPool, scores: Scores, beam: Beam) -> SearchResult:
    with pool.borrow(scores.acoustics.units, beam) as search:
        boundaries = np.concatenate([search.feed(block) for block in scores.blocks()])
        endings = search.endings()
        fragment = endings.fragment
        if not endings.sentences and fragment is None:
            fragment = search.leading_path()
        return SearchResult(
            sentences=endings.sentences,
            fragment=fragment,
            boundaries=boundaries,
            word_of=search.word_of,
            scores=scores,
            stats=search.stats(),
        )
