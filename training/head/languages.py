"""Sorting the speech of a run by its language."""

import collections
import itertools
from collections.abc import Iterable, Sequence

from decoder.languages.codes import base_code
from training.head.alignment import Utterance
from training.head.encoding import spoken_seconds


def without_languages(utterances: Iterable[Utterance], codes: Iterable[str]) -> list[Utterance]:
    """A language is left out with all its regions."""
    left_out = set(map(base_code, codes))
    return [each for each in utterances if base_code(each.language or "en") not in left_out]


def by_language(utterances: Iterable[Utterance]) -> list[list[Utterance]]:
    """Each language is a set of its own, so that one with little speech still counts."""
    sets = collections.defaultdict(list)
    for each in utterances:
        sets[each.language].append(each)
    return list(sets.values())


def minutes_by_language(sets: Iterable[Sequence[Utterance]]) -> dict[str, float]:
    """Pauses do not count. An English head has no such minutes."""
    groups = by_language(each for each in itertools.chain(*sets) if each.language)
    minutes = {each[0].language: round(spoken_seconds(each) / 60, 1) for each in groups}
    return dict(sorted(minutes.items()))
