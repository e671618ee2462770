"""Rules such as `decoder.numbers.from_1_to_20`, which are written when they are imported."""

import re

from decoder.grammar.library import numbers
from decoder.limits import MAX_RANGE_NUMBERS

_NAME = re.compile(r"from_(minus_)?([0-9]{1,12})_to_(minus_)?([0-9]{1,12})")


def range_named(name: str) -> range | None:
    bounds = _NAME.fullmatch(name)
    if bounds is None:
        return None
    least = -int(bounds[2]) if bounds[1] else int(bounds[2])
    most = -int(bounds[4]) if bounds[3] else int(bounds[4])
    return range(least, most + 1)


def range_fault(span: range) -> str | None:
    if not span:
        return "this range is empty. Write the smaller number first, as in from_1_to_20."
    if len(span) > MAX_RANGE_NUMBERS:
        return (
            f"a range cannot have more than {MAX_RANGE_NUMBERS:,} numbers. "
            "Import decoder.numbers.number, and check the value in your program."
        )
    return None


def range_as_lark(name: str, span: range) -> str:
    phrases = (f'"{reading}"' for value in span for reading in _readings(value))
    return f"!{name}: {' | '.join(phrases)}\n"


def _readings(value: int) -> list[str]:
    unsigned = numbers.readings(abs(value))
    if value >= 0:
        return unsigned
    return [f"{sign} {reading}" for reading in unsigned for sign in numbers.SIGNS]
