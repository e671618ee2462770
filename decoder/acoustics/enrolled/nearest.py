"""What the matchers share that compare a word with every take, frame by frame."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decoder.acoustics.enrolled.features import cepstra
from decoder.acoustics.enrolled.matcher import Match, Take
from decoder.support.arrays import Floats
from decoder.support.compiled import inline


class Comparison(NamedTuple):
    distance: float  # per frame
    computations: int  # of a distance between two frames


class NearestTemplate(ABC):
    """A matcher for which a word is as close as its closest take."""

    def __init__(self, takes: Sequence[Take]) -> None:
        self._templates = [(take.word, cepstra(take.samples)) for take in takes]

    @abstractmethod
    def compare(self, frames: Floats, template: Floats) -> Comparison: ...

    def match(self, samples: Floats) -> Match:
        frames = cepstra(samples)
        distances: dict[str, float] = {}
        computations = 0
        for word, template in self._templates:
            comparison = self.compare(frames, template)
            distances[word] = min(distances.get(word, math.inf), comparison.distance)
            computations += comparison.computations
        return Match(distances, computations)


def checked_pair(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Two [frame, value] arrays in the form that the kernels take, which check no bounds."""
    if a.ndim != 2 or a.shape[1:] != b.shape[1:] or not len(a) or not len(b):
        raise ValueError(f"cannot compare frames of shapes {a.shape} and {b.shape}")
    return np.ascontiguousarray(a, np.float32), np.ascontiguousarray(b, np.float32)


@inline
def frame_distance(a: Floats, i: int, b: Floats, j: int) -> float:
    """The Euclidean distance between frame `i` of `a` and frame `j` of `b`."""
    squares = np.float32(0)
    for value in range(a.shape[1]):
        difference = a[i, value] - b[j, value]
        squares += difference * difference
    return math.sqrt(squares)
