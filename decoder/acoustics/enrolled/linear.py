"""Linear stretching, the method that DP matching replaced.

Hiroaki Sakoe, "Speech recognition and DP" (音声認識とDP), section 3.1. The path is a straight line:

    j(i) = 1 + (i - 1)(J - 1) / (I - 1),  D(A, B) = sum of d(i, j(i)) / I
"""

import numpy as np

from decoder.acoustics.enrolled.nearest import Comparison, NearestTemplate, checked_pair
from decoder.support.arrays import Floats


def linear_compare(a: Floats, b: Floats) -> Comparison:
    a, b = checked_pair(a, b)
    path = np.rint(np.linspace(0, len(b) - 1, len(a))).astype(np.intp)
    return Comparison(float(np.linalg.norm(a - b[path], axis=1).mean()), len(a))


class LinearMatcher(NearestTemplate):
    def compare(self, frames: Floats, template: Floats) -> Comparison:
        return linear_compare(frames, template)
