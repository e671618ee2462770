"""The ways to say something, and how those of its parts combine."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from decoder import limits
from decoder.languages.record import Sounds
from decoder.support.combinations import likeliest_combinations


class Spoken(NamedTuple):
    pronunciations: tuple[tuple[int, ...], ...] = ()  # none if the word cannot be said
    guessed: bool = False


def in_turn(parts: Sequence[Spoken]) -> Spoken:
    """One part after another. Past the limit, the rarer ways of each part are left out first."""
    pronunciations = likeliest_combinations(
        [part.pronunciations for part in parts], limits.MAX_WAYS_TO_SAY
    )
    return Spoken(tuple(pronunciations), any(part.guessed for part in parts))


def in_phones(sounds: Sounds, ids: Mapping[str, int]) -> Spoken:
    """It numbers the phones as a model does, and leaves out what needs any other phone."""
    parts = []
    for pronunciations in sounds:
        sayable = (names for names in pronunciations if all(name in ids for name in names))
        parts.append(Spoken(tuple(tuple(ids[name] for name in names) for names in sayable)))
    return in_turn(parts) if parts else Spoken()


def either(choices: Sequence[Spoken], most: int = limits.MAX_WAYS_TO_SAY) -> Spoken:
    """Any of the choices. They take turns, so that the limit leaves each its usual way."""
    rounds = itertools.zip_longest(*(choice.pronunciations for choice in choices))
    pronunciations = dict.fromkeys(phones for phones in itertools.chain(*rounds) if phones)
    return Spoken(tuple(pronunciations)[:most], any(choice.guessed for choice in choices))
