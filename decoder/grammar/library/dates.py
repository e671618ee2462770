"""The values of `grammars/dates.lark`."""

import datetime
from collections.abc import Sequence

from attrs import frozen

from decoder.grammar.library.numbers import NUMERALS, number
from decoder.grammar.library.ordinals import ordinal

# The names in `calendar` follow the locale.
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@frozen
class MonthDay:
    """A date said without a year. Only the caller knows whether it is past or to come."""

    month: int
    day: int

    def in_year(self, year: int) -> datetime.date:
        """Raises ValueError for 29 February of a common year."""
        return datetime.date(year, self.month, self.day)

    def isoformat(self) -> str:
        return f"--{self.month:02}-{self.day:02}"


def date(words: Sequence[str]) -> datetime.date | MonthDay:
    month_name = next(word for word in words if word in _MONTHS)
    numerals = [word for word in words if word not in (month_name, "the", "of")]
    # The day ends in an ordinal, which is the first word that is not a cardinal.
    day_end = 1 + next(index for index, word in enumerate(numerals) if word not in NUMERALS)
    month_day = MonthDay(month([month_name]), ordinal(numerals[:day_end]))
    year_words = numerals[day_end:]
    return month_day.in_year(year(year_words)) if year_words else month_day


def year(words: Sequence[str]) -> int:
    if words[1] in ("hundred", "thousand"):
        return number(words)
    return 100 * number(words[:1]) + number(words[1:])


def month(words: Sequence[str]) -> int:
    return _MONTHS.index(words[0]) + 1


def weekday(words: Sequence[str]) -> int:
    """Monday is 0, as in `datetime.date.weekday`."""
    return _WEEKDAYS.index(words[0])
