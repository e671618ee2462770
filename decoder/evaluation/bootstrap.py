"""How much a figure would vary with other recordings of the same kind."""

from collections.abc import Sequence

import numpy as np

COVERAGE = 0.95
RESAMPLES = 2_000
_SEED = 0  # so that a study gives the same intervals every time

Interval = tuple[float, float]


def interval_of_ratio(terms: Sequence[tuple[float, float]]) -> Interval | None:
    """The percentile bootstrap of one sum over another. `terms` has a pair for each recording.

    None unless two recordings add to the second sum, since one alone shows no spread.
    """
    pairs = np.array(terms, float).reshape(-1, 2)
    if np.count_nonzero(pairs[:, 1]) < 2:
        return None
    random = np.random.default_rng(_SEED)
    draws = (random.integers(len(pairs), size=len(pairs)) for _ in range(RESAMPLES))
    parts, wholes = np.array([pairs[draw].sum(axis=0) for draw in draws]).T
    ratios = parts[wholes > 0] / wholes[wholes > 0]
    low, high = np.quantile(ratios, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2])
    return float(low), float(high)
