"""The values of `grammars/quantities.lark`."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import frozen

from decoder.languages.en.library.numbers import NUMBER_WORDS, exact, how_many

_DOZEN = 12
_AMOUNT_WORDS = NUMBER_WORDS | {"a", "an", "and", "of", "point", "half", "quarter", "quarters"}
_IRREGULAR_UNITS = {
    **{"kilo": "kilogram", "kilos": "kilogram"},
    **{"feet": "foot", "inches": "inch", "boxes": "box"},
}


@frozen
class Quantity:
    amount: float
    unit: str | None  # in the singular and in American spelling, such as "liter"


def quantity(words: Sequence[str]) -> Quantity:
    unit = [word for word in words if word not in _AMOUNT_WORDS and word != "dozen"]
    if not unit:
        return Quantity(float(_count(words)), None)
    start = words.index(unit[0])
    amount = _count(words[:start]) + exact(words[start + len(unit) :])  # as in "and a half"
    name = " ".join(unit)
    return Quantity(float(amount), _IRREGULAR_UNITS.get(name, name.removesuffix("s")))


def _count(words: Sequence[str]) -> Decimal:
    if "dozen" not in words:
        return how_many(words)
    place = words.index("dozen")
    return _DOZEN * (how_many(words[:place]) + exact(words[place + 1 :]))
