"""Sub-optimal DP (SODP): one path, steered by looking n stages ahead.

Eisuke Hanada, Jun'ichi Matsunaga and Eiji Kawaguchi, "On an extended SODP matching method"
(拡張SODPマッチング法について), sections 2 and 3. With distances in place of similarities, and one
penalty p for both of the paper's constants, the best n stages from a point cost

    R_n(i, j) = min(    d(i+1, j+1) + R_n-1(i+1, j+1),
                    p + d(i+2, j+1) + R_n-1(i+2, j+1),
                    p + d(i+1, j+2) + R_n-1(i+1, j+2)),    R_0 = 0

SODP takes the first stage of that path and looks again. The extended form takes up to n, more
where the path is closer. The paper does not give that relation; here it is

    stages = max(n - floor(R_n / (n * stride_distance)), 1)

The frame distance is Euclidean, as for DP matching, where the paper's is Chebyshev's.
"""

import math

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.enrolled.dp import Table
from decoder.acoustics.enrolled.lattice import (
    UNMEASURED,
    is_reachable,
    measure_plain,
    measure_rotated,
)
from decoder.acoustics.enrolled.nearest import Comparison, NearestTemplate, checked_pair
from decoder.support.arrays import Floats
from decoder.support.compiled import inline, kernel

ORDER = 4  # the higher of the two in the paper
SKIP_PENALTY = 1.0  # in the units of the frame distance; a guess
STRIDE_DISTANCE = 3.0  # about the distance per frame between two takes of a word

# R, as [stages taken, input frames skipped, template frames skipped] since the current point.
NextTokenScores = NDArray[np.float64]


def sodp_compare(
    a: Floats,
    b: Floats,
    order: int = ORDER,
    *,
    penalty: float = SKIP_PENALTY,
    stride_distance: float = 0.0,
    rotated: bool = False,
) -> Comparison:
    """The mean cost of a point on the path; infinite if one word is over twice the other.

    A `stride_distance` above 0 selects the extended form.
    """
    a, b = checked_pair(a, b)
    if order < 1:
        raise ValueError(f"the order must be at least 1, not {order}")
    local = np.full((len(a), len(b)), UNMEASURED)
    lookahead = np.zeros((order + 1,) * 3)
    distance = _follow_path(a, b, penalty, stride_distance, rotated, local, lookahead)
    return Comparison(distance, int(np.count_nonzero(local != UNMEASURED)))


class SodpMatcher(NearestTemplate):
    def compare(self, frames: Floats, template: Floats) -> Comparison:
        return sodp_compare(frames, template)


class ExtendedSodpMatcher(NearestTemplate):
    def compare(self, frames: Floats, template: Floats) -> Comparison:
        return sodp_compare(frames, template, stride_distance=STRIDE_DISTANCE)


class RotatedSodpMatcher(NearestTemplate):
    def compare(self, frames: Floats, template: Floats) -> Comparison:
        return sodp_compare(frames, template, rotated=True)


@kernel
def _follow_path(
    a: Floats,
    b: Floats,
    penalty: float,
    stride_distance: float,
    rotated: bool,
    local: Table,
    lookahead: NextTokenScores,
) -> float:
    if not is_reachable(len(a) - 1, len(b) - 1):
        return math.inf
    order = len(lookahead) - 1
    i, j, points, total = 0, 0, 1, 0.0
    while True:
        if rotated:
            measure_rotated(a, b, i, j, order, local)
        else:
            measure_plain(a, b, i, j, order, local)
        _look_ahead(local, i, j, penalty, lookahead)
        down_skips, across_skips = 0, 0
        for stage in range(_stride(lookahead[0, 0, 0] / order, order, stride_distance)):
            if i == len(a) - 1:
                return float(local[0, 0] + total) / points
            _, down, across = _best_move(
                local, i, j, penalty, lookahead, stage, down_skips, across_skips
            )
            down_skips += down
            across_skips += across
            i += 1 + down
            j += 1 + across
            total += local[i, j] + penalty * (down + across)
            points += 1


@inline
def _stride(mean_distance: float, order: int, stride_distance: float) -> int:
    if mean_distance >= stride_distance * order:
        return 1
    return max(order - int(mean_distance / stride_distance), 1)


@inline
def _look_ahead(local: Table, i: int, j: int, penalty: float, lookahead: NextTokenScores) -> None:
    for stage in range(len(lookahead) - 2, -1, -1):
        for down_skips in range(stage + 1):
            for across_skips in range(stage - down_skips + 1):
                at_i, at_j = i + stage + down_skips, j + stage + across_skips
                cost, _, _ = _best_move(
                    local, at_i, at_j, penalty, lookahead, stage, down_skips, across_skips
                )
                lookahead[stage, down_skips, across_skips] = cost


@inline
def _best_move(
    local: Table,
    i: int,
    j: int,
    penalty: float,
    lookahead: NextTokenScores,
    stage: int,
    down_skips: int,
    across_skips: int,
) -> tuple[float, int, int]:
    """R at (i, j), and the input and template frames that its first stage skips."""
    last_i, last_j = local.shape[0] - 1, local.shape[1] - 1
    if i == last_i and j == last_j:
        return 0.0, 0, 0
    best, best_down, best_across = math.inf, 0, 0
    for down, across in ((0, 0), (1, 0), (0, 1)):
        to_i, to_j = i + 1 + down, j + 1 + across
        if is_reachable(last_i - to_i, last_j - to_j):
            onward = lookahead[stage + 1, down_skips + down, across_skips + across]
            cost = penalty * (down + across) + local[to_i, to_j] + onward
            if cost < best:
                best, best_down, best_across = cost, down, across
    return best, best_down, best_across
