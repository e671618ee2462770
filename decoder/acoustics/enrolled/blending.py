"""Moving each take towards the others of its word, which averages out what is chance in it."""

from collections.abc import Sequence

import numpy as np

from decoder.acoustics.enrolled.dp import best_path
from decoder.support.arrays import Floats

_OWN_SHARE = 0.5
_MOST_SIBLINGS = 8  # more would change little, and the work grows with their square


def blended(takes: Sequence[Floats]) -> list[Floats]:
    """Each keeps its own timing. They are [frame, value]."""
    if len(takes) == 1:
        return list(takes)
    blends = []
    for index, take in enumerate(takes):
        siblings = [*takes[index + 1 :], *takes[:index]][:_MOST_SIBLINGS]
        others = np.mean([_in_time_with(take, sibling) for sibling in siblings], axis=0)
        blends.append((_OWN_SHARE * take + (1 - _OWN_SHARE) * others).astype(np.float32))
    return blends


def _in_time_with(model: Floats, other: Floats) -> Floats:
    own_frames, other_frames = best_path(model, other).T
    sums = np.zeros_like(model)
    np.add.at(sums, own_frames, other[other_frames])
    return np.asarray(sums / np.bincount(own_frames)[:, None], np.float32)
