"""Pointing an author who wants numbers, or any other rule of the library, to its import."""

from decoder.languages.en.record import ENGLISH

_OTHER_NAMES = {
    **dict.fromkeys(["int", "num", "numeral", "cardinal", "numbers"], "number"),
    **dict.fromkeys(["float", "signed_float", "signed_number"], "decimal"),
    "signed_int": "integer",
}

NUMBERS_HINT = (
    "For spoken numbers, write %import decoder.numbers.number, or for a range "
    "%import decoder.numbers.from_1_to_20."
)


def library_rule(name: str) -> str | None:
    """The full name of the rule that `name` is likely to mean."""
    rule = _OTHER_NAMES.get(name.lower(), name.lower())
    stems = [stem for stem, rules in ENGLISH.library.rules.items() if rule in rules]
    return f"decoder.{stems[0]}.{rule}" if stems else None


def lark_hint(name: str) -> str | None:
    full_name = library_rule(name)
    return full_name and f"The library has it: write %import {full_name}, in lower case."


def jsgf_hint(name: str) -> str | None:
    full_name = library_rule(name)
    return full_name and f"The library has it: write import <{full_name}>;"
