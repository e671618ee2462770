"""Joining one choice for each of several parts, without listing every way to do so."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

_Item = TypeVar("_Item")


def likeliest_combinations(
    parts: Iterable[Sequence[tuple[_Item, ...]]], most: int
) -> list[tuple[_Item, ...]]:
    """Each part lists its usual choice first. Past `most`, the rarer choices are left out first."""
    ranked: list[tuple[int, tuple[_Item, ...]]] = [(0, ())]
    for choices in parts:
        if len(choices) == 1:  # most parts leave no choice, and so need no sorting
            ranked = [(rarity, head + choices[0]) for rarity, head in ranked]
            continue
        longer = [
            (rarity + rank, head + tail)
            for rarity, head in ranked
            for rank, tail in enumerate(choices)
        ]
        ranked = sorted(longer, key=lambda way: way[0])[:most]
    return list(dict.fromkeys(joined for _, joined in ranked))
