"""Pronunciations that many speakers use and that the dictionary leaves out."""

import functools
from collections.abc import Sequence

from decoder.lexicon.protocol import Pronunciation


def with_merged_vowels(
    ways: Sequence[Pronunciation], phones: tuple[str, ...]
) -> tuple[Pronunciation, ...]:
    """Add the ways of those who say "caught" as "cot", if the phones are those of CMUdict.

    It lists both vowels for a few words, such as "on", which then win over the others, such as
    "off". Before R the vowels stay apart, as in "for" and "far".
    """
    numbers = _numbers(phones)
    if numbers is None or not any(numbers[0] in way for way in ways):
        return tuple(ways)
    caught, cot, r = numbers

    def merged(way: Pronunciation) -> Pronunciation:
        pairs = zip(way, (*way[1:], None), strict=True)
        return tuple(cot if phone == caught and after != r else phone for phone, after in pairs)

    return tuple(dict.fromkeys([*ways, *map(merged, ways)]))


@functools.cache
def _numbers(phones: tuple[str, ...]) -> tuple[int, ...] | None:
    names = ("AO", "AA", "R")
    return tuple(map(phones.index, names)) if set(names).issubset(phones) else None
