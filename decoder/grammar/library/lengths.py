"""Rules such as `decoder.digit_strings.digits_7_to_10`, for strings of so many digits."""

import re

from decoder.grammar.library.numbers import NUMERALS
from decoder.limits import MAX_REPEAT_COUNT

_NAME = re.compile(r"digits_([0-9]{1,9})(?:_to_([0-9]{1,9}))?")
_DIGIT = " | ".join(f'"{word}"' for word, value in NUMERALS.items() if value < 10)
_RUNS = {1: "_digit", 2: '"double" _digit', 3: '"triple" _digit'}  # by the digits that they count


def lengths_named(name: str) -> range | None:
    bounds = _NAME.fullmatch(name)
    return bounds and range(int(bounds[1]), int(bounds[2] or bounds[1]) + 1)


def length_fault(lengths: range) -> str | None:
    if lengths and lengths[0] >= 1 and lengths[-1] <= MAX_REPEAT_COUNT:
        return None
    return f"lengths must be from 1 to {MAX_REPEAT_COUNT:,}, the smaller first: digits_7_to_10."


def lengths_as_lark(name: str, lengths: range) -> str:
    """The rule `_digits_N` says exactly N digits, by adding a run to fewer."""
    lines = [
        f"{name}: {' | '.join(f'_digits_{length}' for length in lengths)}",
        f"!_digit: {_DIGIT}",
    ]
    for length in range(1, lengths.stop):
        ways = (
            run if count == length else f"_digits_{length - count} {run}"
            for count, run in _RUNS.items()
            if count <= length
        )
        lines.append(f"!_digits_{length}: {' | '.join(ways)}")
    return "\n".join(lines) + "\n"
