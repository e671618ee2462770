"""The English words for numbers and signs. A reading is a text, and the usual one comes first."""

import re

SIGNS = {
    "&": ["and"],
    "%": ["percent"],
    "+": ["plus"],
    "=": ["equals"],
    "@": ["at"],
    "#": ["number", "hash", "pound"],
    "°": ["degrees"],
    "$": ["dollars", "dollar"],
    "£": ["pounds", "pound"],
    "€": ["euros", "euro"],
}

NUMBER = re.compile(
    r"""
      (?P<hour>[01]?[0-9]|2[0-4]) : (?P<minute>[0-5][0-9]) (?![0-9])
    | (?P<minus>(?<!\w)-)?
      (?P<currency>[$£€])?
      (?=[0-9] | (?<![\w.])\.[0-9])
      (?P<whole>[0-9]{1,3}(?:,[0-9]{3})+(?![0-9]) | [0-9]*)
      (?: \.(?P<fraction>[0-9]+) | (?P<ending>st|nd|rd|th|'s|(?<=0)s)(?![a-z]) )?
    """,
    re.VERBOSE | re.IGNORECASE,
)

_SMALL = (
    *("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"),
    *("eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen"),
    *("eighteen", "nineteen"),
)
_TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_SCALES = {10**12: "trillion", 10**9: "billion", 10**6: "million", 1000: "thousand", 100: "hundred"}
_MAX_CARDINAL_DIGITS = 15
_IRREGULAR_ORDINALS = {
    "one": "first",
    "two": "second",
    "three": "third",
    "five": "fifth",
    "eight": "eighth",
    "nine": "ninth",
    "twelve": "twelfth",
}
_CURRENCIES = {
    "$": ("dollar", "cent", "cents"),
    "£": ("pound", "penny", "pence"),
    "€": ("euro", "cent", "cents"),
}


def read_number(number: re.Match[str]) -> list[str]:
    """The readings of a match of `NUMBER`."""
    if number["hour"]:
        return _time(int(number["hour"]), int(number["minute"]))
    whole, fraction, ending = number["whole"], number["fraction"], number["ending"]
    if number["currency"]:
        readings = _money(number["currency"], whole or "0", fraction)
    elif fraction:
        readings = _decimal(whole, fraction)
    elif not ending:
        readings = _whole(whole)
    elif ending.lower().endswith("s"):
        readings = [f"{reading}'s" for reading in _whole(whole)]  # a plural sounds the same
    else:
        readings = [_ordinal(reading) for reading in _quantity(whole)]
    if number["minus"]:
        return [f"{sign} {reading}" for reading in readings for sign in ("minus", "negative")]
    return readings


def _whole(digits: str) -> list[str]:
    """A bare number may be a quantity, a year or a code."""
    if "," in digits:
        return _quantity(digits)
    if digits.startswith("0"):
        return _digit_by_digit(digits) + (_quantity(digits) if len(digits) == 2 else [])
    if len(digits) <= 2:
        return _quantity(digits)
    in_pairs = [_in_pairs(int(digits))] if len(digits) <= 4 and digits[-3:] != "000" else []
    return _quantity(digits) + in_pairs + _digit_by_digit(digits)


def _quantity(digits: str) -> list[str]:
    digits = digits.replace(",", "")
    if len(digits) > _MAX_CARDINAL_DIGITS:
        return _digit_by_digit(digits)
    readings = [_cardinal(int(digits), joint) for joint in (" ", " and ")]
    with_article = [f"a {text[4:]}" for text in readings if text.startswith("one ")]
    return list(dict.fromkeys(readings + with_article))


def _cardinal(number: int, joint: str = " ") -> str:
    """`joint` comes between a scale, such as "hundred", and a rest below a hundred."""
    for size, name in _SCALES.items():
        if number >= size:
            count, rest = divmod(number, size)
            head = f"{_cardinal(count, joint)} {name}"
            return head + (joint if rest < 100 else " ") + _cardinal(rest, joint) if rest else head
    if number < len(_SMALL):
        return _SMALL[number]
    tens, ones = divmod(number, 10)
    return f"{_TENS[tens - 2]} {_SMALL[ones]}" if ones else _TENS[tens - 2]


def _in_pairs(number: int) -> str:
    """As years, rooms and times are read: "nineteen oh five"."""
    high, low = divmod(number, 100)
    if low == 0:
        return f"{_cardinal(high)} hundred"
    return f"{_cardinal(high)} {'oh ' if low < 10 else ''}{_cardinal(low)}"


def _digit_by_digit(digits: str) -> list[str]:
    reading = " ".join(_SMALL[int(digit)] for digit in digits)
    return list(dict.fromkeys([reading, reading.replace("zero", "oh")]))


def _ordinal(cardinal: str) -> str:
    *head, last = cardinal.split()
    regular = f"{last[:-1]}ieth" if last.endswith("y") else f"{last}th"
    return " ".join([*head, _IRREGULAR_ORDINALS.get(last, regular)])


def _decimal(whole: str, fraction: str) -> list[str]:
    heads = ["zero", "", "oh"] if whole in ("", "0") else _quantity(whole)
    return [f"{head} point {tail}".strip() for head in heads for tail in _digit_by_digit(fraction)]


def _time(hour: int, minute: int) -> list[str]:
    readings = [_in_pairs(100 * hour + minute)]
    if minute == 0:
        return [f"{_cardinal(hour)} o'clock", _cardinal(hour), *readings]
    if minute in (15, 30) and 1 <= hour <= 12:
        readings.append(f"{'half' if minute == 30 else 'quarter'} past {_cardinal(hour)}")
    return readings


def _money(sign: str, whole: str, fraction: str | None) -> list[str]:
    unit, one_cent, many_cents = _CURRENCIES[sign]
    if fraction and len(fraction) != 2:
        return [f"{amount} {unit}s" for amount in _decimal(whole, fraction)]
    amounts = _quantity(whole)
    units = [f"{amount} {unit}{'' if amount == 'one' else 's'}" for amount in amounts]
    cents = int(fraction or 0)
    if cents == 0:
        return units
    change = f"{_cardinal(cents)} {one_cent if cents == 1 else many_cents}"
    if amounts == ["zero"]:
        return [change]
    tails = (f"and {change}", change, _cardinal(cents))
    unnamed = f"{amounts[0]} {'oh ' if cents < 10 else ''}{_cardinal(cents)}"
    return [unnamed, *(f"{head} {tail}" for head in units for tail in tails)]
