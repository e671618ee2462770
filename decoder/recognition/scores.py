"""The scores of an utterance's frames, for the columns that one vocabulary needs."""

import functools
from collections.abc import Iterator

import numpy as np
from attrs import frozen

from decoder import limits
from decoder.acoustics.interface import Acoustics
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.loops.background import PhoneLoop
from decoder.support.arrays import Doubles, Floats

_BLOCK_FRAMES = 128  # scored at once; their scores stay in the cache until they are searched


@frozen(eq=False, kw_only=True)
class Block:
    scores: Floats  # [frame, column]
    free: Doubles  # [frame]: its share of the best score that any sequence of phones can reach


class BlockScorer:
    """Scores the frames of one utterance, in their order."""

    def __init__(self, vocabulary: Vocabulary, acoustics: Acoustics) -> None:
        self._score = acoustics.scorer(vocabulary.columns)
        self._loop = PhoneLoop(vocabulary.search_units(acoustics.units))
        self._has_wildcard = vocabulary.has_wildcard
        self._wildcard_cost = acoustics.tuning.wildcard_cost

    def score(self, vectors: Floats) -> Block:
        scores = self._score(vectors)
        free = self._loop.feed(scores)
        if self._has_wildcard:
            scores = np.column_stack([scores, free.astype(np.float32) - self._wildcard_cost])
        return Block(scores=scores, free=free)


class Scores:
    """The scores of a whole utterance. They are computed for the first search, and then kept."""

    def __init__(self, vocabulary: Vocabulary, acoustics: Acoustics) -> None:
        self.acoustics = acoustics
        self.vocabulary = vocabulary
        self._kept: list[Floats] = []
        self._free: list[Doubles] = []
        self._fillers: list[Floats] = []

    def blocks(self) -> Iterator[Floats]:
        """The score matrix, some frames at a time."""
        return iter(self._kept) if self._kept else self._compute()

    @functools.cached_property
    def free(self) -> Doubles:
        """[frame + 1]: the best score that any sequence of phones reaches before that frame.

        Verification compares a sentence with this. It is known only after the first search.
        """
        gains, faint = np.concatenate([[0.0], *self._free]), self.acoustics.features.faint
        gains[faint + 1] = np.diff(self.fillers)[faint]
        return gains.cumsum()

    @functools.cached_property
    def fillers(self) -> Doubles:
        """[frame + 1]: the same running total if every frame is taken for silence or noise."""
        return np.concatenate([[0.0], *self._fillers]).cumsum()

    def _compute(self) -> Iterator[Floats]:
        vocabulary, vectors = self.vocabulary, self.acoustics.features.vectors
        can_keep = len(vectors) * len(vocabulary.columns) <= limits.MAX_KEPT_SCORES
        scorer = BlockScorer(vocabulary, self.acoustics)
        self._free, self._fillers = [], []
        for first in range(0, len(vectors), _BLOCK_FRAMES):
            block = scorer.score(vectors[first : first + _BLOCK_FRAMES])
            self._free.append(block.free)
            self._fillers.append(block.scores[:, vocabulary.filler_columns].max(axis=1))
            if can_keep:
                self._kept.append(block.scores)
            yield block.scores
