"""The values of the importable rules in `grammars/`, one module a grammar."""

import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from decoder.languages.bounds import lengths_named, range_named
from decoder.languages.en.library import (
    codes,
    dates,
    digit_strings,
    durations,
    money,
    numbers,
    ordinals,
    quantities,
    spelling,
    telephone,
    times,
    yes_no,
)
from decoder.languages.en.library.dates import Day, MonthDay, MonthYear
from decoder.languages.en.library.generated import lengths_rule, range_rule
from decoder.languages.en.library.money import Money
from decoder.languages.en.library.quantities import Quantity
from decoder.languages.library import Converter, GeneratedRule
from decoder.support.paths import is_file
from decoder.support.resources import data_folder

__all__ = ["CONVERTERS", "LIBRARY", "Day", "Money", "MonthDay", "MonthYear", "Quantity"]

# By grammar, then by rule.
CONVERTERS: Mapping[str, Mapping[str, Converter]] = {
    "codes": {"code": codes.code},
    "dates": {
        "date": dates.date,
        "full_date": dates.date,
        "month_year": dates.month_year,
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
    "quantities": {"quantity": quantities.quantity},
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


class _EnglishLibrary:
    @property
    def rules(self) -> Mapping[str, Sequence[str]]:
        return {grammar: list(converters) for grammar, converters in CONVERTERS.items()}

    def file(self, grammar: str) -> Path | None:
        path = data_folder("grammars") / f"{grammar}.lark"
        return path if is_file(path) else None

    def generator(self, grammar: str, rule: str) -> Callable[[], GeneratedRule] | None:
        if grammar == "numbers" and (span := range_named(rule)) is not None:
            return functools.partial(range_rule, rule, span)
        if grammar == "digit_strings" and (lengths := lengths_named(rule)) is not None:
            return functools.partial(lengths_rule, rule, lengths)
        return None


LIBRARY = _EnglishLibrary()
