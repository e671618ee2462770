"""The builtin grammars of VoiceXML, such as `builtin:grammar/digits`, from our library."""

import datetime
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from decoder.grammar.notation import NotationError
from decoder.languages.codes import base_code
from decoder.languages.en.library import CONVERTERS
from decoder.languages.en.library.dates import MonthDay
from decoder.languages.en.library.money import Money
from decoder.languages.library import Converter
from decoder.limits import MAX_REPEAT_COUNT

PREFIX = "builtin:grammar/"

# The library's grammar and rule for each.
LIBRARY_RULES = {
    "boolean": ("yes_no", "yes_no"),
    "currency": ("money", "money"),
    "date": ("dates", "date"),
    "digits": ("digit_strings", "digits"),
    "number": ("numbers", "decimal"),
    "phone": ("telephone", "phone_number"),
    "time": ("times", "time"),
}

_PARTS_OF_DAY = {"m", "morning", "afternoon", "evening", "night", "noon", "midday", "midnight"}
_LENGTH = re.compile(r"(min|max|)length=([0-9]{1,9})")


class Builtin(NamedTuple):
    name: str
    library_rule: str  # in full
    least: int  # times that the rule is said
    most: int | None
    convert: Converter


def builtin_at(uri: str, language: str) -> Builtin:
    if base_code(language) != "en":
        raise NotationError(
            f"the builtins are English, and this grammar is in {language}. "
            "Write its words as a rule of your own."
        )
    name, _, parameters = uri.removeprefix(PREFIX).partition("?")
    if name not in LIBRARY_RULES:
        raise NotationError(f"there is no {uri}. After {PREFIX}, write {', '.join(LIBRARY_RULES)}.")
    stem, rule = LIBRARY_RULES[name]
    convert = _number if name == "number" else CONVERTERS[stem][rule]
    if not parameters:
        return Builtin(name, f"decoder.{stem}.{rule}", 1, 1, convert)
    lengths = [_LENGTH.fullmatch(each) for each in parameters.split(";")]
    if name != "digits" or not all(lengths):
        raise NotationError("only digits has parameters: length, minlength and maxlength.")
    bounds = {found[1]: int(found[2]) for found in lengths if found}
    least, most = bounds.get("", bounds.get("min", 1)), bounds.get("", bounds.get("max"))
    if not 1 <= least <= (least if most is None else most) <= MAX_REPEAT_COUNT:
        raise NotationError(f"lengths must be from 1 to {MAX_REPEAT_COUNT:,}, the smaller first.")
    return Builtin(name, f"decoder.{stem}.digit", least, most, convert)


def voicexml_form(value: Any, words: Sequence[str]) -> str | None:
    """The string that VoiceXML gives for a date, a time or a sum; None for any other value."""
    match value:
        case datetime.date():
            return f"{value.year:04}{value.month:02}{value.day:02}"
        case MonthDay():
            return f"????{value.month:02}{value.day:02}"
        case datetime.time():
            return _time_form(value, words)
        case Money():
            return f"{value.currency or ''}{value.amount}"
    return None


def _time_form(time: datetime.time, words: Sequence[str]) -> str:
    """It ends in a or p, in h for a clock of 24 hours, or in ? if the speaker did not say."""
    if _PARTS_OF_DAY.intersection(words):
        return f"{time:%I%M}{'a' if time.hour < 12 else 'p'}"
    if not 1 <= time.hour <= 12 or words[0] in ("oh", "zero") or "hundred" in words:
        return f"{time:%H%M}h"
    return f"{time:%I%M}?"


def _number(words: Sequence[str]) -> Any:
    value = CONVERTERS["numbers"]["decimal"](words)
    return int(value) if value.is_integer() else value
