"""Two-level DP matching of connected words, as written, to check the cell search against.

Hiroaki Sakoe, "Speech recognition and DP" (音声認識とDP), section 4. The first level finds the best
template for every part A(l, m) of the input, and the second the best way to cut it into x parts:

    D^(l, m) = min over n of D(A(l, m), B^n),  reached at n = N^(l, m)    (10, 11)
    T(0, 0) = 0,  T(x, m) = min over l < m of D^(l, m) + T(x-1, l)        (13)

Only under an asymmetric pattern do all cuts weigh the input alike.
"""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.acoustics.enrolled.dp import ASYMMETRIC, StepPattern, Table, accumulate


@frozen
class Segmentation:
    templates: tuple[int, ...]
    ends: tuple[int, ...]  # for each template, the input frame after its last
    distance: float  # summed over the input


def two_level_dp(
    local: Sequence[Table], max_words: int, pattern: StepPattern = ASYMMETRIC, min_words: int = 1
) -> Segmentation | None:
    """The closest string of templates, or None if no string fits the input.

    `local` holds, for each template, the distances [input frame, template frame].
    """
    distances, names = _match_parts(local, pattern)
    frames = len(local[0])
    totals = np.full((max_words + 1, frames + 1), np.inf)
    totals[0, 0] = 0.0
    starts = np.zeros(totals.shape, dtype=np.intp)
    for words in range(1, max_words + 1):
        candidates = totals[words - 1, :, np.newaxis] + distances
        totals[words] = candidates.min(axis=0)
        starts[words] = candidates.argmin(axis=0)

    length = min_words + int(totals[min_words:, frames].argmin())
    if totals[length, frames] == np.inf:
        return None
    cuts = [frames]
    for words in range(length, 0, -1):
        cuts.insert(0, int(starts[words, cuts[0]]))
    templates = names[cuts[:-1], cuts[1:]].tolist()
    return Segmentation(tuple(templates), tuple(cuts[1:]), float(totals[length, frames]))


def _match_parts(local: Sequence[Table], pattern: StepPattern) -> tuple[Table, NDArray[np.intp]]:
    """D^ and N^, as [l, m]. One pass from a start gives the distance to every end."""
    frames = len(local[0])
    parts = np.full((len(local), frames + 1, frames + 1), np.inf)
    for template, table in enumerate(local):
        table = np.ascontiguousarray(table, np.float64)
        for start in range(frames):
            parts[template, start, start + 1 :] = accumulate(table[start:], pattern)[:, -1]
    return parts.min(axis=0), parts.argmin(axis=0)
