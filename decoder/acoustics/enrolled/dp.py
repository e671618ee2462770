"""DP matching: the distance that remains between two words once their timing is aligned.

Hiroaki Sakoe, "Speech recognition and DP" (音声認識とDP), section 3. For an input A of I frames
and a template B of J frames, with d(i, j) = |a_i - b_j|:

    g(1, 1) = d(1, 1)                                                     (4)
    g(i, j) = d(i, j) + min(g(i-1, j), g(i-1, j-1), g(i-1, j-2))          (5)
    j - r <= i <= j + r                                                   (6)
    D(A, B) = g(I, J)                                                     (7)

Equation 5 is the pattern `ASYMMETRIC`; the other patterns replace it.
"""

import math
from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.acoustics.enrolled.nearest import (
    Comparison,
    NearestTemplate,
    checked_pair,
    frame_distance,
)
from decoder.support.arrays import Floats
from decoder.support.compiled import inline, kernel

Table = NDArray[np.float64]  # [input frame, template frame]


class Move(NamedTuple):
    """One way into a point. A long move goes diagonally first, and may pay for that point too."""

    input_frames: int
    template_frames: int
    weight: float = 1.0
    passing_weight: float = 0.0


@frozen
class StepPattern:
    moves: tuple[Move, ...]
    symmetric: bool  # the weights on a path add up to about I + J, rather than to I


ASYMMETRIC = StepPattern((Move(1, 0), Move(1, 1), Move(1, 2)), symmetric=False)
SYMMETRIC = StepPattern((Move(1, 0), Move(1, 1, 2.0), Move(0, 1)), symmetric=True)
# The slope stays between 1/2 and 2, so a word cannot match one of more than twice its length.
SLOPE_LIMITED = StepPattern(
    (Move(2, 1, 1.0, 2.0), Move(1, 1, 2.0), Move(1, 2, 1.0, 2.0)), symmetric=True
)

WINDOW = 10  # frames: r in equation 6


def dp_distance(
    a: Floats, b: Floats, pattern: StepPattern = SYMMETRIC, window: int | None = WINDOW
) -> float:
    """The distance per frame between two [frame, value] arrays; infinite if no path joins them."""
    return dp_compare(a, b, pattern, window).distance


def dp_compare(
    a: Floats, b: Floats, pattern: StepPattern = SYMMETRIC, window: int | None = WINDOW
) -> Comparison:
    """`dp_distance` with its cost.

    The window is widened on one side by the difference in length, so that it holds the end point.
    """
    local, computations = _local_distances(a, b, window)
    total_weight = len(a) + len(b) if pattern.symmetric else len(a)
    return Comparison(float(accumulate(local, pattern)[-1, -1]) / total_weight, computations)


def best_path(a: Floats, b: Floats) -> NDArray[np.intp]:
    """The pairs of frames [step, 2] that symmetric DP matches, from the last to the first."""
    local, _ = _local_distances(a, b, window=None)
    totals = np.pad(accumulate(local, SYMMETRIC), (1, 0), constant_values=np.inf)
    i, j = len(a), len(b)
    path = [(i, j)]
    while (i, j) != (1, 1):
        diagonal = totals[i - 1, j - 1] + local[i - 1, j - 1]  # that move pays twice
        _, i, j = min(
            (diagonal, i - 1, j - 1), (totals[i - 1, j], i - 1, j), (totals[i, j - 1], i, j - 1)
        )
        path.append((i, j))
    return np.array([(i - 1, j - 1) for i, j in path])


def _local_distances(a: Floats, b: Floats, window: int | None) -> tuple[Table, int]:
    """The table d, and the number of its points that lie in the window."""
    a, b = checked_pair(a, b)
    if window is None:
        window = max(len(a), len(b))
    if window < 0:
        raise ValueError(f"the window must be at least 0 frames, not {window}")
    behind = window + max(len(a) - len(b), 0)
    ahead = window + max(len(b) - len(a), 0)
    local = np.full((len(a), len(b)), np.inf)
    return local, _measure_window(a, b, behind, ahead, local)


def accumulate(local: Table, pattern: StepPattern) -> Table:
    """The table g for the table d, in which infinity marks the points that no path may use."""
    totals = np.empty(local.shape)
    _accumulate(local, np.array(pattern.moves, dtype=np.float64), totals)
    return totals


class DpMatcher(NearestTemplate):
    def compare(self, frames: Floats, template: Floats) -> Comparison:
        return dp_compare(frames, template)


class AsymmetricDpMatcher(NearestTemplate):
    def compare(self, frames: Floats, template: Floats) -> Comparison:
        return dp_compare(frames, template, ASYMMETRIC)


class SlopeLimitedDpMatcher(NearestTemplate):
    def compare(self, frames: Floats, template: Floats) -> Comparison:
        return dp_compare(frames, template, SLOPE_LIMITED)


@kernel
def _measure_window(a: Floats, b: Floats, behind: int, ahead: int, local: Table) -> int:
    computations = 0
    for i in range(len(a)):
        for j in range(max(i - behind, 0), min(i + ahead + 1, len(b))):
            local[i, j] = frame_distance(a, i, b, j)
            computations += 1
    return computations


@kernel
def _accumulate(local: Table, moves: Table, totals: Table) -> None:
    for i in range(local.shape[0]):
        for j in range(local.shape[1]):
            if (i == 0 and j == 0) or local[i, j] == math.inf:
                totals[i, j] = local[i, j]
            else:
                totals[i, j] = _best_arrival(local, moves, totals, i, j)


@inline
def _best_arrival(local: Table, moves: Table, totals: Table, i: int, j: int) -> float:
    best = math.inf
    for move in range(len(moves)):
        from_i = i - int(moves[move, 0])
        from_j = j - int(moves[move, 1])
        if from_i < 0 or from_j < 0:
            continue
        weight, passing_weight = moves[move, 2], moves[move, 3]
        total = totals[from_i, from_j] + weight * local[i, j]
        if passing_weight > 0:
            total += passing_weight * local[from_i + 1, from_j + 1]
        best = min(best, total)
    return best
