"""The ways to say something, and how those of its parts combine."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from decoder import limits
from decoder.languages.record import Sounds


class Spoken(NamedTuple):
    ways: tuple[tuple[int, ...], ...] = ()  # none if the word cannot be said
    guessed: bool = False


def in_turn(parts: Sequence[Spoken]) -> Spoken:
    """One part after another. Past the limit, the rarer ways of each part are left out first."""
    ranked: list[tuple[int, tuple[int, ...]]] = [(0, ())]
    for part in parts:
        longer = [
            (rarity + rank, head + tail)
            for rarity, head in ranked
            for rank, tail in enumerate(part.ways)
        ]
        ranked = sorted(longer, key=lambda way: way[0])[: limits.MAX_WAYS_TO_SAY]
    ways = dict.fromkeys(phones for _, phones in ranked)
    return Spoken(tuple(ways), any(part.guessed for part in parts))


def in_phones(sounds: Sounds, ids: Mapping[str, int]) -> Spoken:
    """With the numbers of a model's phones. The ways that need any other phone are left out."""
    parts = []
    for ways in sounds:
        sayable = (names for names in ways if all(name in ids for name in names))
        parts.append(Spoken(tuple(tuple(ids[name] for name in names) for names in sayable)))
    return in_turn(parts) if parts else Spoken()


def either(choices: Sequence[Spoken]) -> Spoken:
    """Any of the choices. They take turns, so that the limit leaves each its usual way."""
    rounds = itertools.zip_longest(*(choice.ways for choice in choices))
    ways = dict.fromkeys(phones for phones in itertools.chain(*rounds) if phones)
    return Spoken(tuple(ways)[: limits.MAX_WAYS_TO_SAY], any(choice.guessed for choice in choices))
