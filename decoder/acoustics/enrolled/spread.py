"""How much the takes of one word differ: the yardstick for every other distance in a voice."""

import statistics
from collections.abc import Iterable

from decoder.acoustics.enrolled.dp import dp_distance
from decoder.acoustics.enrolled.features import cepstra
from decoder.acoustics.enrolled.matcher import Take
from decoder.support.arrays import Floats

Patterns = dict[str, dict[Take, Floats]]  # for each word, the cepstra of each of its takes

_USUAL_SPREAD = 2.8  # over the speakers of the Free Spoken Digit Dataset
_USUAL_VOTES = 3  # so that one or two odd takes cannot set the yardstick


def patterns_of(takes: Iterable[Take]) -> Patterns:
    patterns: Patterns = {}
    for take in takes:
        patterns.setdefault(take.word, {})[take] = cepstra(take.samples)
    return patterns


def distance_to_nearest(pattern: Floats, others: Iterable[Floats]) -> float:
    return min(dp_distance(pattern, other) for other in others if other is not pattern)


def own_spread(patterns: Patterns) -> float:
    """The typical distance from a take to the nearest other take of its word."""
    distances = [_USUAL_SPREAD] * _USUAL_VOTES
    for of_word in patterns.values():
        siblings = of_word.values()
        if len(siblings) > 1:
            distances.extend(distance_to_nearest(pattern, siblings) for pattern in siblings)
    # Copies of one recording at several levels lie at no distance from each other.
    return max(statistics.median(distances), _USUAL_SPREAD / 2)
