"""The points that sub-optimal DP can reach in n stages, listed in plain and rotated coordinates.

Eisuke Hanada, Jun'ichi Matsunaga and Eiji Kawaguchi, "On an extended SODP matching method"
(拡張SODPマッチング法について), section 5. A stage moves by (1, 1), (2, 1) or (1, 2), so the points
fill a kite. Turned by 45 degrees, to u = i + j and v = i - j, each of its lines is periodic:

    -n <= v <= n,  u = 3|v|, 3|v| + 2, ... <= 3n

Both listings measure the same points; they differ only in the work of finding them.
"""

from decoder.acoustics.enrolled.dp import Table
from decoder.acoustics.enrolled.nearest import frame_distance
from decoder.support.arrays import Floats
from decoder.support.compiled import inline

UNMEASURED = -1.0


@inline
def is_reachable(down: int, across: int) -> bool:
    """Whether some number of stages covers exactly this many frames of the two words."""
    return down <= 2 * across and across <= 2 * down


@inline
def measure_plain(a: Floats, b: Floats, i: int, j: int, order: int, local: Table) -> None:
    for down in range(2 * order + 1):
        for across in range(2 * order + 1):
            if is_reachable(down, across) and down + across <= 3 * order:
                _measure(a, b, i + down, j + across, local)


@inline
def measure_rotated(a: Floats, b: Floats, i: int, j: int, order: int, local: Table) -> None:
    for v in range(-order, order + 1):
        for u in range(3 * abs(v), 3 * order + 1, 2):
            _measure(a, b, i + (u + v) // 2, j + (u - v) // 2, local)


@inline
def _measure(a: Floats, b: Floats, i: int, j: int, local: Table) -> None:
    """Successive kites overlap, and a point that cannot lead to the end is of no use."""
    if is_reachable(len(a) - 1 - i, len(b) - 1 - j) and local[i, j] == UNMEASURED:
        local[i, j] = frame_distance(a, i, b, j)
