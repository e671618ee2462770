"""The values of `grammars/times.lark`. Times in between are minutes after midnight."""

import datetime
from collections.abc import Sequence

from decoder.languages.en.library.numbers import NUMERALS, number

_HOUR = 60
_HALF_DAY = 12 * _HOUR
_NAMED_HOURS = {"noon": 12, "midday": 12, "midnight": 0}
_NAMED_MINUTES = {"quarter": 15, "half": 30}
_DIRECTIONS = {"past": 1, "after": 1, "to": -1}

# The first of the twelve hours that each phrase can mean: "two at night" is 02:00.
_PARTS_OF_DAY: dict[tuple[str, ...], int] = {
    ("a", "m"): 0,
    ("p", "m"): 12,
    ("the", "morning"): 0,
    ("the", "afternoon"): 12,
    ("the", "evening"): 15,
    ("at", "night"): 18,
}


def time(words: Sequence[str]) -> datetime.time:
    is_relative = any(word in _DIRECTIONS for word in words)
    minutes = _relative(words) if is_relative else _hour_then_minutes(words)
    first_hour = _PARTS_OF_DAY.get(tuple(words[-2:]))
    if first_hour is not None:
        minutes = _within_twelve_hours(minutes, first_hour)
    hour, minute = divmod(minutes, _HOUR)
    return datetime.time(hour % 24, minute)


def _relative(words: Sequence[str]) -> int:
    """Such as "ten past six"."""
    pivot = next(index for index, word in enumerate(words) if word in _DIRECTIONS)
    distance = _NAMED_MINUTES.get(words[pivot - 1]) or number(_numerals(words[:pivot]))
    offset = _DIRECTIONS[words[pivot]] * distance
    hour = words[pivot + 1]
    if hour in _NAMED_HOURS:
        return _NAMED_HOURS[hour] * _HOUR + offset
    # A clock face runs from 1:00 to 12:59, so "ten to one" is 12:50.
    return _within_twelve_hours(NUMERALS[hour] * _HOUR + offset, first_hour=1)


def _hour_then_minutes(words: Sequence[str]) -> int:
    """Such as "six ten"."""
    if words[0] in _NAMED_HOURS:
        return _NAMED_HOURS[words[0]] * _HOUR
    numerals = _numerals(words)
    takes_units = numerals[0] in ("oh", "zero", "twenty")
    hour_end = 2 if takes_units and 1 <= number(numerals[1:2]) <= 9 else 1
    return number(numerals[:hour_end]) * _HOUR + number(numerals[hour_end:])


def _within_twelve_hours(minutes: int, first_hour: int) -> int:
    start = first_hour * _HOUR
    return start + (minutes - start) % _HALF_DAY


def _numerals(words: Sequence[str]) -> list[str]:
    return [word for word in words if word in NUMERALS]
