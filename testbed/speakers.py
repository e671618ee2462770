"""Which speakers serve which purpose. A model does better on those that it has learned from."""

import enum
import itertools
from collections.abc import Iterable

_KEPT_BACK_EVERY = 6


class Group(enum.Enum):
    FIT = enum.auto()  # The confidence is fitted on them.
    CHOOSE = enum.auto()  # Its features and settings are chosen on them.
    REPORT = enum.auto()  # Published figures come from them.


_TURNS = (Group.FIT, Group.REPORT, Group.FIT, Group.REPORT, Group.CHOOSE, Group.REPORT)


def groups_of(speakers: Iterable[str]) -> dict[str, Group]:
    """Half are for reporting, a third for fitting and a sixth for choosing."""
    return groups_in_turn(sorted(set(speakers)))


def groups_in_turn(speakers: Iterable[str]) -> dict[str, Group]:
    return dict(zip(speakers, itertools.cycle(_TURNS)))


def kept_back_speakers(speakers: Iterable[str]) -> set[str]:
    """Those of a training set whom a head never hears, so that its real errors can be seen."""
    return set(sorted(set(speakers))[_KEPT_BACK_EVERY - 1 :: _KEPT_BACK_EVERY])
