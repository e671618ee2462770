"""What a text says about its numbers that their words do not.

"5, 10", "5:10" and "$5.10" can all be read as "five ten", which may be a time or a sum. So a
reading keeps a mark between such words, and the mark says which values may lie across it.
"""

import datetime
from collections.abc import Iterator

from decoder.grammar import Grammar, contents_of
from decoder.grammar.rules import Words
from decoder.languages.en.library import Money, MonthYear, Quantity
from decoder.languages.numerals import Mark

Marks = tuple[tuple[int, Mark], ...]  # each with the number of words before it

# Other values, such as dates and strings of digits, are made of several numbers.
_ALLOWED_INSIDE: dict[type, Mark | None] = {
    int: None,
    float: None,
    MonthYear: None,
    Money: Mark.CENTS,
    Quantity: Mark.UNIT,
    datetime.time: Mark.CLOCK,
    datetime.timedelta: Mark.UNIT,
}


def first_misread(grammar: Grammar, words: Words, marks: Marks) -> int | None:
    """The number of words before the first mark that a value of the library may not lie across."""
    return min(_misread(grammar, words, marks), default=None) if marks else None


def _misread(grammar: Grammar, words: Words, marks: Marks) -> Iterator[int]:
    converters = contents_of(grammar).rule_set.converters
    parse = grammar.parse(words) if converters else None
    for name, start, end in parse.spans if parse else ():
        kind = type(converters[name](words[start:end])) if name in converters else None
        if kind is str:  # the "kilo" of "5 kg" spells no k
            units = (place for place, mark in marks if mark is Mark.UNIT)
            yield from (max(place, 1) for place in units if start <= place < end)
        elif kind in _ALLOWED_INSIDE:
            forbidden = (place for place, mark in marks if mark is not _ALLOWED_INSIDE[kind])
            yield from (place for place in forbidden if start < place < end)
