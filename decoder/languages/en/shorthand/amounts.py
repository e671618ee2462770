"""The ways to say an amount, such as "1-1/2" or "2.5", alone and with its unit."""

import re

from decoder.languages.en import readings
from decoder.languages.en.library.numbers import cardinal
from decoder.languages.en.shorthand import table
from decoder.support.combinations import likeliest_combinations

_DENOMINATORS = "|".join(map(str, table.PARTS))
_FRACTION = re.compile(
    rf"(?:(?P<whole>[1-9][0-9]{{0,2}})[- ])?(?P<top>[1-9][0-9]?)/(?P<bottom>{_DENOMINATORS})"
    r"(?![0-9/]|\.[0-9])"
)
_DECIMAL = re.compile(
    r"(?P<whole>[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+|(?<![\w.])(?=\.[0-9]))"
    r"(?:(?:\.|,(?=[0-9]{1,2}(?![0-9,])))(?P<places>[0-9]+))?"
)
_PART_NAMES = tuple(name for names in table.PARTS.values() for pair in names for name in pair)
_MOST_MEASURES = 12
_ARTICLES = ("a ", "an ")


def amount_at(text: str, position: int) -> re.Match[str] | None:
    fraction = _FRACTION.match(text, position)
    if fraction and _is_usual_fraction(int(fraction["top"]), int(fraction["bottom"])):
        return fraction
    return _DECIMAL.match(text, position)


def is_fraction(amount: re.Match[str]) -> bool:
    return amount.re is _FRACTION


def read_amount(amount: re.Match[str]) -> list[str]:
    if is_fraction(amount):
        return _as_fraction(amount)
    whole, places = amount["whole"], amount["places"]
    if not places:
        return readings.read_whole(whole)
    decimals = readings.decimal(whole, places)
    if len(places) == 2 and not places.startswith("0"):
        decimals.append(f"{decimals[0].partition('point')[0]}point {cardinal(int(places))}")
    if not places.strip("0"):
        return [decimals[0], *readings.quantity(whole or "0")[:1], *decimals[1:]]
    return [decimals[0], *_as_fraction(amount)[:2], *decimals[1:]]


def read_before_unit(amount: re.Match[str], unit: str) -> list[str]:
    """`unit` is the name that follows, which decides between "half a" and "half an"."""
    if amount[0].isdecimal() and not amount[0].startswith("0"):
        return _count(amount[0])
    alone = read_amount(amount)
    if is_fraction(amount):
        alone.sort(key=lambda each: each.endswith("quarters"))  # "a three quarter inch pipe"
    whole, fraction = _whole_and_fraction(amount)
    if whole or fraction is None:
        return alone
    part, article = _parts(*fraction)[0], _article(unit)
    part_of = f"half {article}" if part == "half" else f"{part} of {article}"
    return [*alone[:2], part_of, *alone[2:], *([f"a {part_of}"] if part == "quarter" else [])]


def read_measure(amount: re.Match[str], names: list[str]) -> list[str]:
    """The amount, and then any of the names of its unit. An empty name leaves that unsaid."""
    unit = singular(names)
    parts = [[(each,) for each in read_before_unit(amount, unit)], [(each,) for each in names]]
    measures = [
        f"{head} {name}".strip()
        for head, name in likeliest_combinations(parts, len(names) * _MOST_MEASURES)
        if _agrees(head, name, unit)
    ]
    whole, fraction = _whole_and_fraction(amount)
    if whole == 1 and fraction and not unit.isupper():
        unit_first = f"{unit} and {_after_and(*fraction)[0]}"
        measures.insert(2, unit_first)
        measures.insert(4, f"{_article(unit)} {unit_first}")
    return measures[:_MOST_MEASURES]


def singular(names: list[str]) -> str:
    return next((name for name in names if not name.endswith("s")), names[0])


def _count(digits: str) -> list[str]:
    """Before a unit a number is not read digit by digit, but often in pairs: "two fifty"."""
    usual, *others = readings.quantity(digits)
    is_in_pairs = len(digits) in (3, 4) and not digits.endswith("000")
    in_pairs = [readings.in_pairs(int(digits))] if is_in_pairs else []
    return list(dict.fromkeys([usual, *in_pairs, *others]))


def _agrees(amount: str, name: str, unit: str) -> bool:
    """Nobody says "half inches" or "one liters". `unit` is the singular."""
    if amount.endswith((" a", " an")):
        return name == unit
    is_several = amount != "one" and (" and " in amount or not amount.endswith(_PART_NAMES))
    return is_several or name not in (f"{unit}s", f"{unit}es", "feet")


def _is_usual_fraction(top: int, bottom: int) -> bool:
    """Others are two numbers each, such as "12/2" for a cable and "28/32" for trousers."""
    return top < bottom and (top % 2 == 1 or bottom % 2 == 1)


def _whole_and_fraction(amount: re.Match[str]) -> tuple[int, tuple[int, int] | None]:
    """The whole is given only where there is a fraction."""
    if is_fraction(amount):
        return int(amount["whole"] or 0), (int(amount["top"]), int(amount["bottom"]))
    fraction = table.DECIMAL_FRACTIONS.get((amount["places"] or "").rstrip("0"))
    if fraction is None or len(amount["whole"]) > 3:
        return 0, None
    return int(amount["whole"] or 0), fraction


def _as_fraction(amount: re.Match[str]) -> list[str]:
    whole, fraction = _whole_and_fraction(amount)
    if fraction is None:
        return []
    if whole:
        return [f"{cardinal(whole)} and {each}" for each in _after_and(*fraction)]
    return _parts(*fraction)


def _parts(top: int, bottom: int) -> list[str]:
    readings = []
    for one, several in table.PARTS[bottom]:
        if top == 1:
            readings += [one, f"one {one}", f"{_article(one)} {one}"]
        else:
            readings += [f"{cardinal(top)} {several}", f"{cardinal(top)} {one}"]
    # "Thirty second" alone is a time, and "third" and "fourth" are places in a row.
    return [each for each in readings if each not in ("third", "fourth", "thirty second")]


def _after_and(top: int, bottom: int) -> list[str]:
    readings = _parts(top, bottom)
    if top > 1:
        return readings[:2]
    with_article = next(each for each in readings if each.startswith(_ARTICLES))
    return [with_article, next(each for each in readings if each.startswith("one "))]


def _article(noun: str) -> str:
    return "an" if noun.startswith((*"aeio", "hour")) else "a"
