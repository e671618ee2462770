"""Splitting takes into *folds*, each of which is tested on what the others teach."""

from collections import defaultdict
from collections.abc import Sequence

from decoder.speakers.takes import AnyTake

_FOLDS = 5


def folds_by_text(takes: Sequence[AnyTake]) -> list[list[AnyTake]]:
    """Takes of one text go to different folds."""
    in_order = sorted(takes, key=lambda each: each.take.text)
    return [in_order[first::_FOLDS] for first in range(min(_FOLDS, len(takes)))]


def folds_by_speaker(takes: Sequence[AnyTake]) -> list[list[AnyTake]]:
    """Each of several speakers stays whole. Those who have no name count as one."""
    speakers = defaultdict(list)
    for each in takes:
        speakers[each.take.speaker].append(each)
    if len(speakers) < 2:
        return folds_by_text(takes)
    folds: list[list[AnyTake]] = [[] for _ in range(min(_FOLDS, len(speakers)))]
    for own in sorted(speakers.values(), key=len, reverse=True):
        min(folds, key=len).extend(own)
    return folds
