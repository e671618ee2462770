"""The values of the importable rules in `grammars/`, one module a grammar."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from decoder.grammar.library import (
    dates,
    digit_strings,
    durations,
    money,
    numbers,
    ordinals,
    spelling,
    telephone,
    times,
    yes_no,
)
from decoder.grammar.library.dates import Day, MonthDay
from decoder.grammar.library.money import Money

__all__ = ["CONVERTERS", "Converter", "Day", "Money", "MonthDay"]

Converter = Callable[[Sequence[str]], Any]

# By grammar, then by rule. A converter accepts every phrase of its rule.
CONVERTERS: Mapping[str, Mapping[str, Converter]] = {
    "dates": {
        "date": dates.date,
        "full_date": dates.date,
        "year": dates.year,
        "month": dates.month,
        "weekday": dates.weekday,
        "day": dates.day,
    },
    "digit_strings": {"digit": numbers.number, "digits": digit_strings.digits},
    "durations": {"duration": durations.duration},
    "money": {"money": money.money, "amount": money.amount},
    "numbers": {"number": numbers.number, "integer": numbers.integer, "decimal": numbers.decimal},
    "ordinals": {"ordinal": ordinals.ordinal},
    "spelling": {
        "letter": spelling.spelling,
        "spelling": spelling.spelling,
        "nato_letter": spelling.spelling,
        "nato_spelling": spelling.spelling,
    },
    "telephone": {"phone_number": telephone.phone_number},
    "times": {"time": times.time},
    "yes_no": {"yes_no": yes_no.yes_no},
}
