"""Random codes, quantities and months, each as somebody would say it and with its value."""

import calendar
import random
import string

from decoder import MonthYear, Quantity
from decoder.languages.en.library.numbers import cardinal

_NATO = (
    "alpha bravo charlie delta echo foxtrot golf hotel india juliet kilo lima mike november oscar "
    "papa quebec romeo sierra tango uniform victor whiskey x-ray yankee zulu"
)
_NATO_BY_LETTER = dict(zip(string.ascii_uppercase, _NATO.split(), strict=True))
_CODE_SHAPES = ("LL9999", "L999", "LLL999", "99LL99", "L9L9L9", "LL99LLL")
_UNITS = (
    *(("kilogram", "kilos"), ("kilogram", "kilograms"), ("gram", "grams"), ("pound", "pounds")),
    *(("ounce", "ounces"), ("liter", "liters"), ("milliliter", "milliliters"), ("cup", "cups")),
    *(("gallon", "gallons"), ("meter", "meters"), ("inch", "inches"), ("foot", "feet")),
    *(("box", "boxes"), ("case", "cases"), ("pallet", "pallets"), ("bottle", "bottles")),
)


def random_code(chance: random.Random, in_nato: bool) -> tuple[str, str]:
    alphabets = {"L": string.ascii_uppercase, "9": string.digits}
    code = "".join(chance.choice(alphabets[kind]) for kind in chance.choice(_CODE_SHAPES))
    names = _NATO_BY_LETTER if in_nato else {}
    zero = chance.choice(["zero", "oh"])
    words: list[str] = []
    for sign in code:
        word = cardinal(int(sign)) if sign.isdecimal() else names.get(sign, sign)
        word = zero if sign == "0" else word
        if sign.isdecimal() and words[-1:] == [word] and words[-2:-1] != ["double"]:
            words[-1] = "double"
        words.append(word)
    return " ".join(words) + ".", code


def random_quantity(chance: random.Random) -> tuple[str, Quantity]:
    unit, plural = chance.choice(_UNITS)
    small, large, tenths = chance.randint(2, 9), chance.randint(10, 999), chance.randint(1, 9)
    one = f"{'an' if unit[0] in 'aeiou' else 'a'} {unit}"
    return chance.choice(
        [
            (f"{cardinal(large % 90 + 10)} {plural}", Quantity(large % 90 + 10, unit)),
            (f"{cardinal(large, ' and ')} {plural}", Quantity(large, unit)),
            (f"{cardinal(small)} and a half {plural}", Quantity(small + 0.5, unit)),
            (
                f"{cardinal(small)} point {cardinal(tenths)} {plural}",
                Quantity(float(f"{small}.{tenths}"), unit),
            ),
            (f"half {one}", Quantity(0.5, unit)),
            (f"{one} and a half", Quantity(1.5, unit)),
            (f"a dozen {plural}", Quantity(12, unit)),
            (f"{cardinal(small)} dozen", Quantity(12 * small, None)),
        ]
    )


def random_month(chance: random.Random) -> tuple[str, MonthYear]:
    month, year = chance.randint(1, 12), chance.randint(1990, 2045)
    century, rest = divmod(year, 100)
    ways = [f"{cardinal(century)} {cardinal(rest)}"] * 3 if rest >= 10 else []
    ways += [cardinal(year, " and ")] if year >= 2000 else []
    link = chance.choice([" ", " ", " of "])
    return calendar.month_name[month] + link + chance.choice(ways), MonthYear(month, year)
