"""A voice's takes as a `WordMatcher`, by one of the methods for isolated words."""

import functools
import math
from collections.abc import Sequence

from decoder import limits
from decoder.acoustics.enrolled.features import cepstra, take_span
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE
from decoder.acoustics.enrolled.model import TemplateModel, keyed, word_key
from decoder.acoustics.enrolled.spread import distance_to_nearest, own_spread, patterns_of
from decoder.acoustics.interface import WordMatch
from decoder.acoustics.methods import make_matcher
from decoder.support.arrays import Floats
from decoder.support.odds import logistic

# In multiples of the voice's own spread. Set on spoken digits, enrolled and left out.
_EVEN_ODDS = 1.21  # the distance from a word's takes at which the confidence is a half
_ODDS_WIDTH = 0.07
_LEAD_WORTH = 0.5  # of leading the nearest other word by the whole of its distance


class EnrolledWords:
    """Inside, each word goes by its `word_key`."""

    def __init__(self, model: TemplateModel, method: str) -> None:
        takes = keyed(model.takes)
        self._matcher = make_matcher(method, takes)
        self._patterns = patterns_of(takes)
        self._spread = own_spread(self._patterns)
        # Once now, so that no recording waits for a kernel to be compiled.
        word, samples = takes[0].word, takes[0].samples
        self._confidence(samples, self._matcher.match(samples).distances, word)

    def knows(self, word: str) -> bool:
        return word_key(word) in self._patterns

    def match(self, samples: Floats, words: Sequence[str]) -> WordMatch | None:
        span = take_span(samples)
        speech = samples[span]
        if len(speech) == 0:
            return None
        if len(speech) > limits.MAX_TAKE_SECONDS * SAMPLE_RATE:
            distances = dict.fromkeys(self._patterns, math.inf)
        else:
            distances = self._matcher.match(speech).distances
        return WordMatch(
            span=slice(span.start, span.start + len(speech)),
            distances={word: distances[word_key(word)] for word in words},
            confidence=functools.partial(self._confidence, speech, distances),
        )

    def _confidence(self, speech: Floats, distances: dict[str, float], word: str) -> float:
        # Each matcher has its own scale, so DP measures the fit and one threshold serves them all.
        key = word_key(word)
        misfit = distance_to_nearest(cepstra(speech), self._patterns[key].values()) / self._spread
        return confidence_in(key, misfit, distances)


def confidence_in(word: str, misfit: float, distances: dict[str, float]) -> float:
    """`misfit` is the word's DP distance in spreads. All the `distances` are on one scale."""
    return logistic((_EVEN_ODDS - misfit + _LEAD_WORTH * _lead(word, distances)) / _ODDS_WIDTH)


def _lead(word: str, distances: dict[str, float]) -> float:
    """The lead tells how much closer the word is than any other, in the grammar or not, from -1 to
    1.
    """
    own = distances[word]
    others = (distance for other, distance in distances.items() if other != word)
    rival = min(filter(math.isfinite, others), default=own)
    return 0.0 if rival == own else (rival - own) / max(rival, own)
