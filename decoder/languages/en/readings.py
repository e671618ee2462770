"""The English words for numbers and signs. A reading is a text, and the usual one comes first."""

import re

from decoder.languages.en.library import numbers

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

# By their abbreviation in lower case, with a bar before a plural that is not made with s.
UNITS = {
    **{"mg": ["milligram"], "g": ["gram"], "kg": ["kilogram", "kilo"], "oz": ["ounce"]},
    **{"lb": ["pound"], "lbs": ["pound"], "tsp": ["teaspoon"], "tbsp": ["tablespoon"]},
    **{"ml": ["milliliter"], "cl": ["centiliter"], "l": ["liter"], "gal": ["gallon"]},
    **{"mm": ["millimeter"], "cm": ["centimeter"], "m": ["meter"], "km": ["kilometer"]},
    **{"in": ["inch|inches"], "ft": ["foot|feet"], "yd": ["yard"], "mi": ["mile"]},
    **{"mph": ["mile per hour|miles per hour"], "kph": ["kilometer per hour|kilometers per hour"]},
    **{"ms": ["millisecond"], "s": ["second"], "sec": ["second"], "min": ["minute"]},
    **{"h": ["hour"], "hr": ["hour"], "hrs": ["hour"], "mins": ["minute"]},
    **{"w": ["watt"], "kw": ["kilowatt"], "kwh": ["kilowatt hour"], "v": ["volt"]},
    **{"kb": ["kilobyte"], "mb": ["megabyte"], "gb": ["gigabyte", "gig"], "tb": ["terabyte"]},
    **{"hz": ["hertz|hertz"], "db": ["decibel"]},
    **{"°c": ["degree celsius|degrees celsius"], "°f": ["degree fahrenheit|degrees fahrenheit"]},
}
UNIT = re.compile(rf"({'|'.join(UNITS)})(?![a-zà-ÿ'])", re.IGNORECASE | re.ASCII)
# These also stand as words of their own, after a space.
LONE_UNITS = frozenset(UNITS) - {"g", "l", "m", "s", "h", "w", "v", "in", "gal", "mi", "ms"}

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
CURRENCIES = {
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
        readings = decimal(whole, fraction)
    elif not ending:
        readings = read_whole(whole)
    elif ending.lower().endswith("s"):
        readings = [f"{reading}'s" for reading in read_whole(whole)]  # a plural sounds the same
    else:
        readings = [ordinal(reading) for reading in quantity(whole)]
    if number["minus"]:
        return [f"{sign} {reading}" for reading in readings for sign in ("minus", "negative")]
    return readings


def read_unit(abbreviation: str) -> list[str]:
    """The plural, and the singular as in "a two liter bottle"."""
    readings = []
    for names in UNITS[abbreviation.lower()]:
        singular, _, plural = names.partition("|")
        readings += [plural or f"{singular}s", singular]
    return readings


def read_whole(digits: str) -> list[str]:
    """A bare number may be a quantity, a year or a code."""
    if "," in digits:
        return quantity(digits)
    if digits.startswith("0"):
        return digit_by_digit(digits) + (quantity(digits) if len(digits) == 2 else [])
    if len(digits) <= 2:
        return quantity(digits)
    paired = [in_pairs(int(digits))] if len(digits) <= 4 and digits[-3:] != "000" else []
    return quantity(digits) + paired + digit_by_digit(digits)


def quantity(digits: str) -> list[str]:
    digits = digits.replace(",", "")
    if len(digits) > _MAX_CARDINAL_DIGITS:
        return digit_by_digit(digits)
    return numbers.readings(int(digits))


def in_pairs(number: int) -> str:
    """This is how years, rooms and times are read: "nineteen oh five"."""
    high, low = divmod(number, 100)
    if low == 0:
        return f"{numbers.cardinal(high)} hundred"
    return f"{numbers.cardinal(high)} {'oh ' if low < 10 else ''}{numbers.cardinal(low)}"


def digit_by_digit(digits: str) -> list[str]:
    reading = " ".join(numbers.cardinal(int(digit)) for digit in digits)
    return list(dict.fromkeys([reading, reading.replace("zero", "oh")]))


def ordinal(cardinal: str) -> str:
    *head, last = cardinal.split()
    regular = f"{last[:-1]}ieth" if last.endswith("y") else f"{last}th"
    return " ".join([*head, _IRREGULAR_ORDINALS.get(last, regular)])


def decimal(whole: str, fraction: str) -> list[str]:
    heads = ["zero", "", "oh"] if whole in ("", "0") else quantity(whole)
    return [f"{head} point {tail}".strip() for head in heads for tail in digit_by_digit(fraction)]


def _time(hour: int, minute: int) -> list[str]:
    readings = [in_pairs(100 * hour + minute)]
    if minute == 0:
        return [f"{numbers.cardinal(hour)} o'clock", numbers.cardinal(hour), *readings]
    if minute in (15, 30) and 1 <= hour <= 12:
        readings.append(f"{'half' if minute == 30 else 'quarter'} past {numbers.cardinal(hour)}")
    return readings


def _money(sign: str, whole: str, fraction: str | None) -> list[str]:
    unit, one_cent, many_cents = CURRENCIES[sign]
    if fraction and len(fraction) != 2:
        return [f"{amount} {unit}s" for amount in decimal(whole, fraction)]
    amounts = quantity(whole)
    units = [f"{amount} {unit}{'' if amount == 'one' else 's'}" for amount in amounts]
    cents = int(fraction or 0)
    if cents == 0:
        return units
    change = f"{numbers.cardinal(cents)} {one_cent if cents == 1 else many_cents}"
    if amounts == ["zero"]:
        return [change]
    tails = (f"and {change}", change, numbers.cardinal(cents))
    unnamed = f"{amounts[0]} {'oh ' if cents < 10 else ''}{numbers.cardinal(cents)}"
    return [unnamed, *(f"{head} {tail}" for head in units for tail in tails)]
