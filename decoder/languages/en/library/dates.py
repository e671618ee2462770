"""The values of `grammars/dates.lark`."""

import calendar
import datetime
from collections.abc import Sequence

from attrs import frozen

from decoder.languages.en.library.numbers import NUMERALS, number
from decoder.languages.en.library.ordinals import ordinal

# The names in `calendar` follow the locale.
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS_AHEAD = {
    **{"day before yesterday": -2, "yesterday": -1, "today": 0},
    **{"tomorrow": 1, "day after tomorrow": 2},
    **{"last": -7, "this": 0, "next": 1, "": 1},  # before a weekday
}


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


@frozen
class MonthYear:
    """A whole month. Only the caller knows whether its first or its last day is meant."""

    month: int
    year: int

    def isoformat(self) -> str:
        return f"{self.year:04}-{self.month:02}"


@frozen(kw_only=True)
class Day:
    """A day as a speaker names it. It becomes a date once the caller says what day it is."""

    days_ahead: int = 0  # the least, counted from today
    weekday: int | None = None  # Monday is 0
    date: datetime.date | MonthDay | None = None

    def resolve(self, today: datetime.date) -> datetime.date:
        """A date without a year is its next one, which may be today.

        Raises:
            ValueError: The speaker named a date and a weekday, and they do not agree.
        """
        earliest = datetime.date(today.year, today.month, today.day)  # even from a datetime
        earliest += datetime.timedelta(self.days_ahead)
        if self.date is None:
            wait = 0 if self.weekday is None else (self.weekday - earliest.weekday()) % 7
            return earliest + datetime.timedelta(wait)
        found = _next(self.date, earliest) if isinstance(self.date, MonthDay) else self.date
        if self.weekday not in (None, found.weekday()):
            raise ValueError(f"{found} is a {WEEKDAYS[found.weekday()].title()}.")
        return found


def _next(month_day: MonthDay, earliest: datetime.date) -> datetime.date:
    year = earliest.year + ((month_day.month, month_day.day) < (earliest.month, earliest.day))
    while month_day == MonthDay(2, 29) and not calendar.isleap(year):
        year += 1
    return month_day.in_year(year)


def day(words: Sequence[str]) -> Day:
    name = next((word for word in words if word in WEEKDAYS), None)
    rest = [word for word in words if word != name]
    named = None if name is None else weekday([name])
    if any(word in MONTHS for word in words):
        return Day(weekday=named, date=date(rest))
    return Day(days_ahead=_DAYS_AHEAD[" ".join(rest).removeprefix("the ")], weekday=named)


def date(words: Sequence[str]) -> datetime.date | MonthDay:
    month_name = next(word for word in words if word in MONTHS)
    numerals = [word for word in words if word not in (month_name, "the", "of")]
    # The day ends in an ordinal, which is the first word that is not a cardinal.
    day_end = 1 + next(index for index, word in enumerate(numerals) if word not in NUMERALS)
    month_day = MonthDay(month([month_name]), ordinal(numerals[:day_end]))
    year_words = numerals[day_end:]
    return month_day.in_year(year(year_words)) if year_words else month_day


def month_year(words: Sequence[str]) -> MonthYear:
    return MonthYear(month(words), year([word for word in words[1:] if word != "of"]))


def year(words: Sequence[str]) -> int:
    if words[1] in ("hundred", "thousand"):
        return number(words)
    return 100 * number(words[:1]) + number(words[1:])


def month(words: Sequence[str]) -> int:
    return MONTHS.index(words[0]) + 1


def weekday(words: Sequence[str]) -> int:
    """Monday is 0, as in `datetime.date.weekday`."""
    return WEEKDAYS.index(words[0])
