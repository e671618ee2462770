"""Narrowing the beam for one frame when an array of ranked records is full."""

import numpy as np

from decoder.search.intrinsics import copy
from decoder.support.arrays import Record, Records
from decoder.support.compiled import inline

_BISECTIONS = 24
_ROUNDING = 1e-6  # nats


@inline
def narrow(tally: Record, records: Records, count: int, wanted: int) -> int:
    """Keep at most `wanted` of the best records, raise the floor to match, and count them."""
    floor = rank_that_keeps(records, count, wanted)
    kept = 0
    for index in range(count):
        if records[index].rank > floor and kept < wanted:
            copy(records[kept], records[index])
            kept += 1
    tally.floor = max(tally.floor, floor)
    tally.was_narrowed = True
    return kept


@inline
def rank_that_keeps(records: Records, count: int, wanted: int) -> float:
    """Only `wanted` records lie above it, unless more than that tie with the best."""
    too_low, high_enough = np.inf, -np.inf
    for index in range(count):
        too_low = min(too_low, records[index].rank)
        high_enough = max(high_enough, records[index].rank)
    for _ in range(_BISECTIONS):
        middle = (too_low + high_enough) / 2
        if _count_from(records, count, middle) > wanted:
            too_low = middle
        else:
            high_enough = middle
    return high_enough - _ROUNDING


@inline
def _count_from(records: Records, count: int, rank: float) -> int:
    found = 0
    for index in range(count):
        found += records[index].rank >= rank
    return found
