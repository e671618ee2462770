"""The values of `grammars/durations.lark`."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from decoder.languages.en.library.numbers import exact, how_many

_SECONDS = {"second": 1, "minute": 60, "hour": 3_600, "day": 86_400, "week": 604_800}


def duration(words: Sequence[str]) -> datetime.timedelta:
    seconds = Decimal(0)
    unit = start = 0
    for index, word in enumerate(words):
        if word.removesuffix("s") in _SECONDS:
            unit = _SECONDS[word.removesuffix("s")]
            seconds += unit * how_many(words[start:index])
            start = index + 1
    seconds += unit * exact(words[start:])  # what follows the last unit: "and a half"
    return datetime.timedelta(seconds=float(seconds))
