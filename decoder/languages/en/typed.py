"""All that is English in a typed text: the words for its numbers, signs, dates, units and codes."""

import functools
import re
from collections.abc import Callable, Iterator

from decoder.languages.en import readings as english
from decoder.languages.en.library import dates, numbers
from decoder.languages.en.shorthand import table
from decoder.languages.numerals import Mark, Said

NUMBER = english.NUMBER
NUMBER_WORDS = numbers.NUMBER_WORDS - {"oh"}
SIGNS = english.SIGNS | {
    "\N{MINUS SIGN}": ["minus", "negative"],
    "\N{MULTIPLICATION SIGN}": ["times"],
    "\N{DIVISION SIGN}": ["divided by"],
    "\N{CENT SIGN}": ["cents", "cent"],
    "\N{DEGREE CELSIUS}": english.read_unit("°c"),
    "\N{DEGREE FAHRENHEIT}": english.read_unit("°f"),
}

_SHORT_FORMS = {"am": ["a m"], "pm": ["p m"], "ok": ["okay"], "okay": ["ok"]}
_SHORT_FORMS |= {
    f"{stem}re{ending}": [f"{stem}er{ending}"]
    for stem in ("lit", "millilit", "met", "millimet", "centimet", "kilomet")
    for ending in ("", "s")
}
_ANOTHER_NUMBER = re.compile(r"[\s,()-]+[0-9]")
_FRACTIONS = {"1/2": "a half", "1/4": "a quarter", "3/4": "three quarters"}
_FRACTIONS |= {"½": _FRACTIONS["1/2"], "¼": _FRACTIONS["1/4"], "¾": _FRACTIONS["3/4"]}
_OTHER_UNITS = {"km/h": "kph", "kmh": "kph", "secs": "sec", "kgs": "kg"}
_CATALOGUE_UNITS = ("pcs", "pc", "pk", "doz", "dz", "qt", "pt", "ltr", "floz")
_MONTH_BY_NAME = {name: month for month in dates.MONTHS for name in (month, month[:3])}
_MONTH_BY_NAME["sept"] = "september"
_WEEKDAY_BY_NAME = {day[:length]: day for day in dates.WEEKDAYS for length in (3, 4, 5)}

_LEAST_PHONE_DIGITS = 7
_LEAST_SLASHED_DIGITS = 4  # with fewer, it is a fraction

_MONTH = rf"(?P<month>{'|'.join(sorted(_MONTH_BY_NAME, key=len, reverse=True))})(?![a-z])"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH_NUMBER = r"(?P<month>0?[1-9]|1[0-2])"
_YEAR = r"(?P<year>[0-9]{4})"
_GAP = r"[-/.,\s]{0,3}"
# A numeral must not be a piece of a longer one, such as the "2/3" of "1/2/3".
_BEGINS = r"(?<![0-9])(?<![0-9][-/.,:'])"
_ENDS = r"(?![-/.,:']?[0-9])"


def read_word(key: str) -> list[Said]:
    """The other ways to say a word or a sign, which is given in lower case."""
    if key in english.LONE_UNITS:
        return _unit(key)
    return _said(SIGNS.get(key) or _SHORT_FORMS.get(key, []))


def read_number(number: re.Match[str]) -> list[Said]:
    """The readings of a match of `NUMBER`. They keep its value, and it may be a code or a day.

    So "$100.50" is not read as "one hundred fifty", nor "20 1" as "twenty one".
    """
    readings, whole = english.read_number(number), number["whole"]
    if number["currency"]:
        return _money(number, readings)
    if _ANOTHER_NUMBER.match(number.string, number.end()):
        readings = [each for each in readings if not each.endswith(("ty", "hundred", "thousand"))]
    if number["hour"]:
        hour = numbers.cardinal(int(number["hour"]))
        return [_marked(each, hour, Mark.CLOCK) for each in readings]
    if whole.startswith("0") and "," in whole:
        return []  # "0,500" has no thousands
    if number[0].isdecimal():
        digits = english.digit_by_digit(whole)  # with "zero", it cannot be taken for another number
        readings = [digits[0], *readings, *digits[1:], *_ordinals(whole)]
    return _said(readings)


def read_phrases(text: str) -> Iterator[tuple[int, int, list[Said]]]:
    """The start, end and readings of each stretch of the text that is read as a whole."""
    for pattern, read in _phrases():
        for found in pattern.finditer(text):
            yield found.start(), found.end(), read(found)


def _said(readings: list[str]) -> list[Said]:
    return [tuple(reading.split()) for reading in dict.fromkeys(readings)]


def _marked(reading: str, head: str, mark: Mark) -> Said:
    """The mark follows `head`, if the reading goes on after that."""
    before, found, after = reading.partition(f"{head} ")
    return (*(before + found).split(), mark, *after.split()) if found else (*reading.split(),)


def _numeral(text: str) -> list[Said]:
    number = NUMBER.fullmatch(text)
    return read_number(number) if number else []


def _ordinals(digits: str) -> list[str]:
    return [english.ordinal(reading) for reading in english.quantity(digits)]


def _money(number: re.Match[str], readings: list[str]) -> list[Said]:
    """The readings that name the currency come first."""
    names, whole = english.CURRENCIES[number["currency"]], number["whole"] or "0"
    named = [each for each in readings if any(name in each for name in names)]
    unnamed = [] if whole.endswith("00") else [each for each in readings if each not in named]
    head = english.quantity(whole)[0]
    return _said(named) + [_marked(each, head, Mark.CENTS) for each in unnamed]


def _unit(abbreviation: str) -> list[Said]:
    if abbreviation in _CATALOGUE_UNITS:
        american = table.UNITS[abbreviation]
    else:
        american = english.read_unit(_OTHER_UNITS.get(abbreviation, abbreviation))
    british = [re.sub("(met|lit)er", r"\1re", each) for each in american]
    return [(Mark.UNIT, *words) for words in _said(american + british)]


def _unit_after_number(found: re.Match[str]) -> list[Said]:
    is_after_number = found.string[: found.start()].rstrip(" -\xa0\u202f")[-1:].isnumeric()
    return _unit(found[0].lower().replace(" ", "")) if is_after_number else []


def _continental(found: re.Match[str]) -> list[Said]:
    """A numeral with a decimal comma, or with other marks between its thousands."""
    fraction = f".{found['fraction']}" if found["fraction"] else ""
    whole = ",".join(re.findall("[0-9]+", found["whole"]))
    currency = found["before"] or found["after"] or ""
    return _numeral(f"{found['minus']}{currency}{whole}{fraction}")


def _currency_last(found: re.Match[str]) -> list[Said]:
    minus, amount, currency = found.groups()
    return _numeral(minus + currency + amount)


def _dotted_time(found: re.Match[str]) -> list[Said]:
    return _numeral(found[0].replace(".", ":"))


def _seconds(found: re.Match[str]) -> list[Said]:
    """To `NUMBER`, "90s" is a decade."""
    return [(*count, *unit) for count in _said(english.quantity(found[1])) for unit in _unit("s")]


def _fraction(found: re.Match[str]) -> list[Said]:
    name = _FRACTIONS[found["fraction"]]
    if found["whole"]:
        return [(*whole, "and", *name.split()) for whole in _numeral(found["whole"])]
    return _said([name, name.removeprefix("a "), re.sub("^a ", "one ", name)])


def _date(day: str, month: str, year: str | None) -> list[Said]:
    nth = _ordinals(day)[0]
    days = _said([f"{nth} of {month}", f"the {nth} of {month}", f"{month} {nth}"])
    days += _said([f"{month} the {nth}", f"{nth} {month}"])
    years = _said(english.read_whole(year)) if year else [()]
    return [(*each, *in_year) for each in days for in_year in years]


def _named_date(found: re.Match[str]) -> list[Said]:
    return _date(found["day"], _MONTH_BY_NAME[found["month"].lower()], found["year"])


def _numbered_date(found: re.Match[str]) -> list[Said]:
    """With the year last, either of the others may be the month, unless it is over twelve."""
    first, second = int(found["first"]), int(found["second"])
    is_year_first = found.start("year") == found.start()
    orders = {(first, second)} if is_year_first else {(first, second), (second, first)}
    possible = [(month, day) for month, day in orders if 1 <= month <= len(dates.MONTHS)]
    if len(possible) != 1:
        return []
    ((month, day),) = possible
    return _date(str(day), dates.MONTHS[month - 1], found["year"])


def _month_year(month: str, year: str) -> list[Said]:
    """Never digit by digit, since "november two zero two eight" is a code."""
    years = [english.in_pairs(int(year)), *english.quantity(year)]
    return _said([f"{month} {reading}" for reading in years])


def _named_month(found: re.Match[str]) -> list[Said]:
    return _month_year(_MONTH_BY_NAME[found["month"].lower()], found["year"])


def _numbered_month(found: re.Match[str]) -> list[Said]:
    return _month_year(dates.MONTHS[int(found["month"]) - 1], found["year"])


def _weekday(found: re.Match[str]) -> list[Said]:
    return _said([_WEEKDAY_BY_NAME[found[0].lower()]])


def _digit_groups(found: re.Match[str]) -> list[Said]:
    """Digit by digit only, since "10-12" as "ten twelve" would pass for a time or a sum."""
    groups = re.findall("[0-9]+", found[0])
    digits = "".join(groups)
    if len(digits) >= _LEAST_PHONE_DIGITS or groups[2:]:
        return _said(english.digit_by_digit(digits))
    if "/" in found[0] and len(digits) < _LEAST_SLASHED_DIGITS:
        return []
    heads, tails = (_said(english.digit_by_digit(group)) for group in groups)
    return [(*head, Mark.BREAK, *tail) for head in heads for tail in tails]


def _phone_number(found: re.Match[str]) -> list[Said]:
    digits = re.sub("[^0-9]", "", found[0])
    return _said(english.digit_by_digit(digits)) if len(digits) >= _LEAST_PHONE_DIGITS else []


def _letters(found: re.Match[str]) -> list[Said]:
    return [tuple(found[0])]


def _characters(found: re.Match[str]) -> list[Said]:
    return [tuple(numbers.cardinal(int(each)) if each.isdecimal() else each for each in found[0])]


_AMOUNT = rf"{_BEGINS}(?P<minus>-?)(?P<before>[$£€])?(?:{{}}){_ENDS}(?:\s?(?P<after>[$£€]))?"
_UNIT = rf"{'|'.join([*_OTHER_UNITS, *_CATALOGUE_UNITS])}|fl oz|° [cf]|{english.UNIT.pattern}"
_READERS: dict[str, Callable[[re.Match[str]], list[Said]]] = {
    # 1.234,5 and 12,50 €, but not 1,234.
    _AMOUNT.format(
        r"(?![1-9][0-9]{0,2},[0-9]{3}(?![0-9]))"
        r"(?P<whole>[0-9]{1,3}(?:[.'\xa0\u2009\u202f][0-9]{3})+|[0-9]+),(?P<fraction>[0-9]{1,3})"
    ): _continental,
    # 1'234.5, also with a narrow space.
    _AMOUNT.format(
        r"(?P<whole>[0-9]{1,3}(?:['\xa0\u2009\u202f][0-9]{3})+)(?:\.(?P<fraction>[0-9]+))?"
    ): _continental,
    # 1.234.567, but not 1.234.
    _AMOUNT.format(r"(?P<whole>[1-9][0-9]{0,2}(?:\.[0-9]{3}){2,})(?P<fraction>)"): _continental,
    # 5.50 €
    rf"{_BEGINS}(-?)([0-9][0-9,]{{0,20}}(?:\.[0-9]{{2}})?)\s?([$£€])": _currency_last,
    # 7.30 pm
    rf"{_BEGINS}[0-9]{{1,2}}\.[0-5][0-9](?=\s?[ap]\.?m\b)": _dotted_time,
    rf"{_BEGINS}([0-9]{{0,3}}0)s\b": _seconds,
    rf"{_BEGINS}(?:(?P<whole>-?[0-9]+)(?:\s|\s?(?=[½¼¾])))?"
    rf"(?P<fraction>{'|'.join(_FRACTIONS)}){_ENDS}": _fraction,
    rf"{_BEGINS}{_DAY}(?:\sof)?{_GAP}{_MONTH}(?:{_GAP}{_YEAR})?": _named_date,
    rf"\b{_MONTH}{_GAP}{_DAY}(?![0-9])(?:{_GAP}{_YEAR})?": _named_date,
    rf"{_BEGINS}{_YEAR}([-/.])(?P<first>[0-9]{{1,2}})\2(?P<second>[0-9]{{1,2}}){_ENDS}": (
        _numbered_date
    ),
    rf"{_BEGINS}(?P<first>[0-9]{{1,2}})([-/.])(?P<second>[0-9]{{1,2}})\2{_YEAR}{_ENDS}": (
        _numbered_date
    ),
    rf"\b{_MONTH}{_GAP}{_YEAR}{_ENDS}": _named_month,
    rf"{_BEGINS}{_MONTH_NUMBER}[-/.]{_YEAR}{_ENDS}": _numbered_month,
    rf"{_BEGINS}{_YEAR}[-/]{_MONTH_NUMBER}{_ENDS}": _numbered_month,
    rf"\b(?:{'|'.join(_WEEKDAY_BY_NAME)})\b(?={_GAP}(?:[0-9]|{_MONTH}))": _weekday,
    rf"(?<![a-z])(?:{_UNIT})(?![a-z])": _unit_after_number,
    r"(?<![0-9])[0-9]+(?:(?:\s?-\s|[-/])[0-9]+)+": _digit_groups,
    r"(?<![0-9])[0-9]+(?:[-\s()]{1,4}[0-9]+)+": _phone_number,
    rf"{_BEGINS}[0-9]{{3}}\.[0-9]{{3}}\.[0-9]{{4}}{_ENDS}": _phone_number,
    # The letters of a code are joined to its digits, or else they are a few capitals.
    r"(?<![a-z])[a-z]{2,}(?=(?:-[a-z]+){0,3}-?[0-9])|(?:(?<=[0-9])|(?<=[0-9]-))[a-z]{2,}"
    r"|(?-i:\b[A-Z]{2,8}\b)": _letters,
    # To `NUMBER`, a code such as "21ST" or "A10S" has an ending.
    r"(?<![0-9])[0-9]+(?:st|nd|rd|th|s)(?![a-z])": _characters,
}


@functools.cache
def _phrases() -> list[tuple[re.Pattern[str], Callable[[re.Match[str]], list[Said]]]]:
    """Compiled late, because most programs read no typed text."""
    return [(re.compile(each, re.IGNORECASE | re.ASCII), read) for each, read in _READERS.items()]
