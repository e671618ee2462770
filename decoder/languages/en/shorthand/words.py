"""The readings of one word of shorthand, such as `1/2"`, "M8x40" or "10-pack"."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from decoder import limits
from decoder.languages.en import readings
from decoder.languages.en.shorthand import table
from decoder.languages.en.shorthand.amounts import (
    amount_at,
    is_fraction,
    read_amount,
    read_measure,
    singular,
)
from decoder.languages.text import PUNCTUATION, as_typed
from decoder.support.combinations import likeliest_combinations

_TIMES = "\N{MULTIPLICATION SIGN}"
_VULGAR_FRACTION = re.compile(r"(?:(?<=[0-9])[- ]?)?[¼-¾⅐-⅞]")
_INCH_MARK = re.compile("(?<=[0-9])(?:''|\N{PRIME}\N{PRIME}|[\u201c\u201d])")
_LETTERS = re.compile(r"[^\W\d_]+(?:'[^\W\d_]{1,2}\b)?")
_UNIT_NAMES = sorted({*table.UNITS, *map(str.lower, table.CASED_UNITS)}, key=len, reverse=True)
_LETTERED_UNITS = "|".join(re.escape(name) for name in _UNIT_NAMES if name not in "\"'")
# An x may follow a unit, as in "2mmx4mm". The "in" of "3-in-1" is none, nor the mark of "80's".
_UNIT = re.compile(
    rf"""-?(?P<unit> " | '(?!s) | (?!in-?[0-9])(?:{_LETTERED_UNITS})(?=x[0-9.]|[\W_]|$) )""",
    re.IGNORECASE | re.VERBOSE,
)
_RATE = re.compile(
    rf"(?!./)(?:{_LETTERED_UNITS}|units)/[0-9.]*(?:{_LETTERED_UNITS})", re.IGNORECASE
)
_RANGE = re.compile(r"([0-9]{1,2})-([0-9]{1,2})(?![-/0-9]|\.[0-9])")
_TROUSERS = re.compile("[2-5][0-9][xX][23][0-9]")  # whose x often goes unsaid
_TWO_SIZES = re.compile("({0})[/-]({0})".format("|".join(table.SIZES)))


class _Piece(NamedTuple):
    readings: list[str]
    end: int
    is_shorthand: bool = True  # or else the ordinary rules read it as well


def read_shorthand(word: str) -> list[str]:
    """None if the word holds no shorthand. A symbol that has no reading stays in each."""
    if len(word) > limits.MAX_WORD_CHARACTERS:
        return []
    text = bare(word)
    if whole := table.WORDS.get(text) or _read_sizes(text):
        return whole
    if text in table.UNMISTAKABLE_UNITS:
        return table.unit_named(text)
    pieces = [] if text.isalpha() else list(_pieces(text))
    if not any(piece.is_shorthand for piece in pieces):
        return []
    parts = [[tuple(each.split()) for each in piece.readings] for piece in pieces]
    combined = likeliest_combinations(parts, limits.MAX_SHORTHAND_READINGS)
    return [" ".join(words) for words in combined if words]


def bare(word: str) -> str:
    """It gives plain characters, without the punctuation around them. The marks of inches stay."""
    text = word
    if not word.isascii():
        text = _VULGAR_FRACTION.sub(_with_slash, word).replace("™", "®")  # or it becomes TM
        text = as_typed(text).replace("\N{FRACTION SLASH}", "/").replace("\N{EN DASH}", "-")
    text = _INCH_MARK.sub('"', text).replace("\N{PRIME}", "'").strip("()[],;:!?").rstrip(".")
    is_quoted = text.startswith(('"', "'", "\u201c"))
    return text.strip("\"'\u201c\u201d") if is_quoted else text


def _with_slash(fraction: re.Match[str]) -> str:
    is_after_whole = fraction.string[: fraction.start()][-1:].isdecimal()
    return ("-" if is_after_whole else "") + unicodedata.normalize("NFKC", fraction[0][-1])


def _read_sizes(text: str) -> list[str]:
    """One size, or two as in "S/M". A lone letter is a size only in the right company."""
    pair = _TWO_SIZES.fullmatch(text)
    if pair is None:
        return [] if text == "Xs" else table.EXTRA_SIZES.get(text.upper(), [])
    lower, upper = table.SIZES[pair[1]], table.SIZES[pair[2]]
    return [f"{low}{link}{high}" for link in (" ", " to ") for low in lower for high in upper]


def _pieces(text: str) -> Iterator[_Piece]:
    position = 0
    while position < len(text):
        piece = _number(text, position) or _link(text, position) or _letters(text, position)
        piece = piece or _symbol(text, position)
        yield piece
        position = piece.end


def _number(text: str, position: int) -> _Piece | None:
    """It comes with its unit, if it has one."""
    amount, plain = amount_at(text, position), readings.NUMBER.match(text, position)
    is_special = plain and any(plain[kind] for kind in ("hour", "minus", "currency", "ending"))
    is_hyphen = position > 0 and text[position] == "-"
    if plain and is_special and not is_hyphen:
        return _Piece(readings.read_number(plain), plain.end(), is_shorthand=False)
    if amount is None:
        return None
    unit = _UNIT.match(text, amount.end())
    if unit and table.unit_named(unit["unit"]):
        return _Piece(_read_with_unit(amount, unit["unit"]), unit.end())
    span = _RANGE.match(text, position)
    if span and position == 0 and int(span[1]) < int(span[2]) and not is_fraction(amount):
        counts = read_amount(amount)
        return _Piece([f"{counts[0]} to", *counts], amount.end() + 1)
    return _Piece(read_amount(amount), amount.end(), is_shorthand=is_fraction(amount))


def _read_with_unit(amount: re.Match[str], unit: str) -> list[str]:
    names, key = table.unit_named(unit), unit.lower()
    is_in_dimensions = re.search(rf"[xX*{_TIMES}]\.?[0-9]|'-?[0-9]", amount.string)
    if key == '"' or (key in table.LENGTHS and is_in_dimensions):
        names = [names[0], "", *names[1:]]  # "two by four"
    measures = read_measure(amount, names)
    if key in table.PACKS and amount.start() == 0:
        measures += [f"pack of {count}" for count in read_amount(amount)[:2]]
    if key.isascii() and key.isalpha() and key not in names and unit not in names:
        measures.append(f"{read_amount(amount)[0]} {' '.join(key.upper())}")
    return measures


def _link(text: str, position: int) -> _Piece | None:
    """What stands between two numbers, or between a number and a unit."""
    sign, before, after = text[position].lower(), text[:position], text[position + 1 :]
    follows_number = any(map(str.isdecimal, before))
    precedes_number = amount_at(after, 0) is not None
    if sign in table.BETWEEN_NUMBERS and follows_number and precedes_number:
        return _Piece(_read_times(text), position + 1)
    if sign == "x" and before.isdecimal() and not after:
        return _Piece(["X", "times", "by"], position + 1)
    if sign == "#" and precedes_number:
        return _Piece(["number", ""], position + 1, is_shorthand=not after.isdecimal())
    if sign == "/" and after and (follows_number or _RATE.fullmatch(text)):
        return _slash(text, position)
    return None


def _read_times(text: str) -> list[str]:
    """Lengths are never multiplied, which leaves room for other readings."""
    if _TROUSERS.fullmatch(text):
        return ["by", ""]
    has_lengths = any(mark in text for mark in "/\"'") or text.lower().endswith(("mm", "cm"))
    return ["by"] if has_lengths else table.BETWEEN_NUMBERS["x"]


def _slash(text: str, position: int) -> _Piece:
    """One after a number or its unit, as in "10mg/ml", "100/box" and "5V/2A"."""
    after = text[position + 1 :]
    unit = _UNIT.match(after)
    if unit and (names := table.unit_named(unit["unit"])):
        readings = dict.fromkeys([singular(names), *names, " ".join(after[: unit.end()].upper())])
        rates = [f"per {name}" for name in readings if not name.endswith("s")]
        return _Piece([*rates, singular(names)], position + 1 + unit.end())
    if after[0].isalpha() or after.lower().endswith("ml"):
        return _Piece(["per", "", "slash"], position + 1, text[0].isdecimal())
    return _Piece(["", "slash"], position + 1, is_shorthand=False)


def _letters(text: str, position: int) -> _Piece | None:
    found = _LETTERS.match(text, position)
    if found is None:
        return None
    letters, end = found[0], found.end()
    precedes_number = re.match(r"\.?[0-9]", text[end:])
    if position == 0 and _RATE.fullmatch(text):
        return _Piece(table.unit_named(letters) or [letters], end)
    is_prefix = position == 0 and precedes_number and letters not in ("X", "NO")  # as in NO2
    if is_prefix and (names := table.BEFORE_NUMBER.get(letters.lower())):
        return _Piece(names, end)
    if names := table.EXTRA_SIZES.get(letters) or table.WORDS.get(letters):
        return _Piece([*names, letters], end, is_shorthand=not precedes_number)
    return _Piece([letters], end, is_shorthand=False)


def _symbol(text: str, position: int) -> _Piece:
    symbol = text[position]
    if symbol in table.SYMBOLS:
        return _Piece(table.SYMBOLS[symbol], position + 1)
    unnamed = "" if symbol in PUNCTUATION else symbol
    return _Piece(readings.SIGNS.get(symbol, [unnamed]), position + 1, is_shorthand=False)
