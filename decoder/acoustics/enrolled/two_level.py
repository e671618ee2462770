"""The first level of two-level DP matching: how well each word fits each part of the input.

Hiroaki Sakoe, "Speech recognition and DP" (音声認識とDP), section 4. For the part A(l, m) and the
templates B^n of a word:

    D^(l, m) = min over n of D(A(l, m), B^n)                              (10)

D is asymmetric, since only then do all ways to cut the input weigh it alike. The second level is
`recognition/two_level.py`.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from decoder.acoustics.enrolled.isolated import confidence_in
from decoder.acoustics.enrolled.model import TemplateModel, keyed, word_key
from decoder.acoustics.enrolled.nearest import frame_distance
from decoder.acoustics.enrolled.spread import own_spread, patterns_of
from decoder.acoustics.enrolled.units import PAUSE_COLUMN
from decoder.acoustics.interface import PartMatch
from decoder.support.arrays import Floats
from decoder.support.compiled import inline, kernel

_SLOWEST = 3  # times the length of its template that a word may take
_BLENDED_SPREAD = 0.9  # blended takes in the same channel lie closer than those of the spread


class EnrolledParts:
    def __init__(self, model: TemplateModel) -> None:
        self._model = model
        self._words = sorted({word for phrase in model.words for word in word_key(phrase).split()})
        self._spread = _BLENDED_SPREAD * own_spread(patterns_of(keyed(model.takes)))
        self.match_parts(model.takes[0].samples, ())  # so that no recording waits for the kernel

    def match_parts(self, samples: Floats, words: Sequence[str]) -> PartMatch:
        features = self._model.features(samples)
        cepstra = np.ascontiguousarray(features.vectors[:, :-1])
        parts = {
            word: part_distances(cepstra, self._model.templates_of(word)) for word in self._words
        }
        pause = self._model.scorer(np.array([PAUSE_COLUMN], np.int32))(features.vectors)
        return PartMatch(
            frames=features.frames,
            distances={word: parts[word_key(word)] for word in words if word_key(word) in parts},
            pause_distances=-pause[:, 0],
            confidence=functools.partial(self._confidence, parts),
        )

    def _confidence(self, parts: dict[str, Floats], word: str, start: int, end: int) -> float:
        length = end - start
        distances = {
            other: float(table[end - 1, length - 1]) if length <= table.shape[1] else math.inf
            for other, table in parts.items()
        }
        key = word_key(word)
        return confidence_in(key, distances[key] / length / self._spread, distances)


def part_distances(frames: Floats, templates: Sequence[Floats]) -> Floats:
    """D^, as [last frame, length - 1]."""
    longest = _SLOWEST * max(map(len, templates))
    parts = np.full((len(frames), longest), np.inf, np.float32)
    for template in templates:
        local = np.empty((len(frames), len(template)), np.float32)
        _match_parts(frames, template, local, np.empty(len(template), np.float32), parts)
    return parts


@kernel
def _match_parts(
    frames: Floats, template: Floats, local: Floats, row: Floats, parts: Floats
) -> None:
    """One pass from a start gives the distance to every end."""
    for i in range(len(frames)):
        for j in range(len(template)):
            local[i, j] = frame_distance(frames, i, template, j)
    for start in range(len(frames)):
        row[:] = np.inf
        row[0] = local[start, 0]
        for i in range(start, min(start + parts.shape[1], len(frames))):
            if i > start:
                _advance(row, local[i])
            parts[i, i - start] = min(parts[i, i - start], row[-1])


@inline
def _advance(row: Floats, local: Floats) -> None:
    """Equation 5 of `dp.py`, from the last frame backwards so that it is done in place."""
    for j in range(len(row) - 1, -1, -1):
        row[j] = local[j] + min(row[j], row[max(j - 1, 0)], row[max(j - 2, 0)])
