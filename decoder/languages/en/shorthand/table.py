"""The shorthand of catalogues, and what people say for it. The usual reading comes first.

An empty reading leaves it unsaid. A hyphen parts a word that dictionaries lack.
"""

from decoder.languages.en import readings
from decoder.languages.en.library.numbers import cardinal

# These are read wherever they stand. Their case matters.
WORDS = {
    **{"AA": ["double A"], "AAA": ["triple A"], "AAAA": ["quadruple A"]},
    **{"w/": ["with"], "W/": ["with"], "w/o": ["without"], "W/O": ["without"]},
    **{"Sm": ["small"], "Med": ["medium"], "Lg": ["large"], "Lrg": ["large"]},
    **{f"W{inches}": [f"waist {cardinal(inches)}"] for inches in range(24, 55)},
    **{f"L{inches}": [f"length {cardinal(inches)}"] for inches in range(26, 39)},
}
SYMBOLS = {
    "\N{MULTIPLICATION SIGN}": ["by", "times"],
    "\N{PLUS-MINUS SIGN}": ["plus or minus", "plus minus"],
    "\N{DIAMETER SIGN}": ["diameter", ""],
    "\N{CENT SIGN}": ["cents", "cent"],
    **{mark: [""] for mark in "®™©"},
}
# These are read only before a number, or between two.
BEFORE_NUMBER = {"no": ["number"], "x": ["times", "by"], "ø": ["diameter", ""]}
BETWEEN_NUMBERS = {"x": ["by", "times"], "*": ["by", "times"]}

LETTER_SIZES = {"S": ["small"], "M": ["medium"], "L": ["large"]}
EXTRA_SIZES = {
    "XS": ["extra small", "X small"],
    "XL": ["extra large", "X large"],
    "XXS": ["extra extra small", "double extra small", "double X S"],
    "XXL": ["double X L", "extra extra large", "double extra large", "two X L", "X X large"],
    "XXXL": ["triple X L", "triple extra large", "three X L", "extra extra extra large"],
    "2XL": ["two X L", "double X L", "double extra large", "two extra large", "two X"],
    "3XL": ["three X L", "triple X L", "triple extra large", "three extra large", "three X"],
    "4XL": ["four X L", "four extra large", "four X"],
    "5XL": ["five X L", "five extra large", "five X"],
}
SIZES = LETTER_SIZES | EXTRA_SIZES

# By their denominator: one part, and several. Any other slash is no fraction, as in "24/7".
PARTS = {
    2: [("half", "halves")],
    3: [("third", "thirds")],
    4: [("quarter", "quarters"), ("fourth", "fourths")],
    8: [("eighth", "eighths")],
    16: [("sixteenth", "sixteenths")],
    32: [("thirty second", "thirty seconds")],
    64: [("sixty fourth", "sixty fourths")],
}
DECIMAL_FRACTIONS = {"5": (1, 2), "25": (1, 4), "75": (3, 4)}

_INCH = ["inch", "inches"]
_FOOT = ["foot", "feet"]
_PACK = ["pack"]
_PIECE = ["piece", "pieces"]

# A unit is read only after a number. These are in lower case, and match any.
LENGTHS = {
    **{'"': _INCH, "in": _INCH, "inch": _INCH, "'": _FOOT, "ft": _FOOT},
    **{unit: readings.read_unit(unit) for unit in ("cm", "m", "km", "yd")},
    "mm": ["millimeter", "mil", "millimeters"],
    "μm": ["micron", "microns"],
}
PACKS = {"pk": _PACK, "pck": _PACK, "pack": _PACK, "ct": ["count", "pack"]}
UNITS = {
    **{unit: readings.read_unit(unit) for unit in readings.UNITS},
    **LENGTHS,
    **PACKS,
    **{"pc": _PIECE, "pcs": _PIECE, "pr": ["pair", "pairs"], "dz": ["dozen"], "doz": ["dozen"]},
    "ml": ["milliliters", "mil", "milliliter", "mils"],
    "ltr": readings.read_unit("l"),
    "kgs": readings.read_unit("kg"),
    **{unit: readings.read_unit("g") for unit in ("gm", "gr")},
    **{unit: ["micrograms", "microgram"] for unit in ("mcg", "μg", "ug")},
    **{"qt": ["quart", "quarts"], "pt": ["pint", "pints", "point"], "iu": ["units", "unit"]},
    **{"floz": ["fluid ounces", "fluid ounce", "ounce"], "ga": ["gauge"], "awg": ["gauge"]},
    **{"hp": ["horsepower"], "lm": ["lumen", "lumens"], "wh": ["watt hour", "watt hours"]},
    **{"ah": ["amp hour", "amp hours"], "mah": ["milli-amp hour", "milli-amp", "milli-amp hours"]},
    **{"ma": ["milli-amp", "milli-amps"], "mv": ["milli-volt", "milli-volts"]},
    **{"kv": ["kilo-volt", "kilo-volts"], "vdc": ["volt D C", "volts D C"]},
    **{"vac": ["volt A C", "volts A C"], "ω": ["ohm", "ohms"], "kω": ["K", "kilo-ohm", "K ohm"]},
    **{unit: ["micro-farad", "micro-farads"] for unit in ("μf", "uf")},
    **{"nf": ["nano-farad", "nano-farads"], "pf": ["pico-farad", "pico-farads"]},
    **{"khz": ["kilo-hertz"], "mhz": ["megahertz"], "ghz": ["gigahertz", "gig"]},
    **{"mb": ["megabyte", "meg", "megabytes"], "gb": ["gigabyte", "gig", "gigabytes", "gigs"]},
    **{"mp": ["mega-pixel"], "yr": ["year", "years"], "yrs": ["years"], "mo": ["month", "months"]},
    **{"m2": ["square meters", "square meter"], "m3": ["cubic meters", "cubic meter"]},
}
# In another case these mean something else. The letter of "5A" may be just a letter.
CASED_UNITS = {
    "A": ["A", "amp", "amps"],
    "G": ["G", "grams", "gram", "gauge"],
    "K": ["K", "kelvin"],
    "M": ["M", "meters", "meter", "months", "month"],
    "MΩ": ["meg", "mega-ohm", "meg ohm"],
    "mΩ": ["milli-ohm"],
}
# These stand between a number and its unit.
QUALIFIERS = {"fl": ["fluid"], "sq": ["square"], "cu": ["cubic"]}
# These are no ordinary words, and so need no number before them.
UNMISTAKABLE_UNITS = frozenset({"pk", "pcs", "qt", "mcg", "ltr", "doz", "mAh"}) | {
    *("μm", "μg", "μF", "Ω", "kΩ", "MΩ")
}
# Units in full, before which a number is read as it is before their abbreviations.
UNIT_NAMES = frozenset(
    {name for names in UNITS.values() for name in names} | {"litre", "litres", "metre", "metres"}
) | {"cup", "cups", "ton", "tons"}


def unit_named(written: str) -> list[str]:
    """The readings of an abbreviation; none if it is no unit."""
    return CASED_UNITS.get(written) or UNITS.get(written.lower(), [])
