"""The words that we wrote for a language, which lie in `grammars/CODE/phrases.toml`."""

import tomllib
from collections.abc import Mapping, Sequence

from attrs import field, frozen

from decoder.languages.codes import base_code
from decoder.support.resources import data_folder


@frozen(kw_only=True)
class NumberWords:
    signs: Mapping[str, list[str]] = field(factory=dict)
    decimal_point: Sequence[str] = ()  # where CLDR's cannot be used
    ordinal_endings: Sequence[str] = ()  # that are joined to digits, as in 1er
    variants: Mapping[str, str] = field(factory=dict)  # patterns and their replacements


@frozen(kw_only=True)
class DurationWords:
    units: Mapping[str, Sequence[str]]  # the forms of week, day, hour, minute and second
    alone: Mapping[str, Sequence[str]] = field(factory=dict)  # words for one such unit
    links: Sequence[str]  # between a larger unit and a smaller one
    and_a_half: Sequence[str] = ()  # after a unit
    halves: Sequence[str] = ()  # before a unit; each adds a half to a number from 2 up, at {}
    amounts: Mapping[str, float] = field(factory=dict)  # other phrases before a unit
    minutes: Mapping[str, int] = field(factory=dict)  # phrases that are a whole duration


@frozen(kw_only=True)
class Phrasebook:
    numbers: NumberWords = field(factory=NumberWords)
    answers: Mapping[str, bool] = field(factory=dict)
    durations: DurationWords | None = None


def read_phrasebook(code: str) -> Phrasebook:
    """It is empty for most languages."""
    path = data_folder("grammars") / base_code(code) / "phrases.toml"
    if not path.is_file():
        return Phrasebook()
    tables = tomllib.loads(path.read_text("utf-8"))
    return Phrasebook(
        numbers=NumberWords(**tables["numbers"]),
        answers=dict.fromkeys(tables["yes"], True) | dict.fromkeys(tables["no"], False),
        durations=DurationWords(**tables["durations"]),
    )
