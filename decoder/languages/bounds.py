"""The bounds in the names of rules, such as `from_1_to_20` and `digits_7_to_10`."""

import re

from decoder.languages.library import RuleError
from decoder.limits import MAX_RANGE_NUMBERS, MAX_REPEAT_COUNT

_RANGE = re.compile(r"from_(minus_)?([0-9]{1,12})_to_(minus_)?([0-9]{1,12})")
_LENGTHS = re.compile(r"digits_([0-9]{1,9})(?:_to_([0-9]{1,9}))?")


def range_named(name: str) -> range | None:
    bounds = _RANGE.fullmatch(name)
    if bounds is None:
        return None
    least = -int(bounds[2]) if bounds[1] else int(bounds[2])
    most = -int(bounds[4]) if bounds[3] else int(bounds[4])
    return range(least, most + 1)


def check_range(span: range, fix_if_long: str) -> None:
    if not span:
        raise RuleError("this range is empty. Write the smaller number first, as in from_1_to_20.")
    if len(span) > MAX_RANGE_NUMBERS:
        raise RuleError(
            f"a range cannot have more than {MAX_RANGE_NUMBERS:,} numbers. {fix_if_long}"
        )


def lengths_named(name: str) -> range | None:
    bounds = _LENGTHS.fullmatch(name)
    return bounds and range(int(bounds[1]), int(bounds[2] or bounds[1]) + 1)


def check_lengths(lengths: range) -> None:
    if not lengths or lengths[0] < 1 or lengths[-1] > MAX_REPEAT_COUNT:
        raise RuleError(
            f"lengths must be from 1 to {MAX_REPEAT_COUNT:,}, the smaller first: digits_7_to_10."
        )
