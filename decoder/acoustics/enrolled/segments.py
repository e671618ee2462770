"""Shimodaira's matchers, which cut a word into equal segments and quantise each of them.

Hiroshi Shimodaira, "Speaker-independent word recognition based on stochastic models".
"""

from collections.abc import Sequence

import numpy as np

from decoder.acoustics.enrolled.matcher import Match, Take
from decoder.acoustics.enrolled.quantiser import SegmentQuantiser, fuzzy_labels
from decoder.acoustics.enrolled.segment_models import WordModel, dendroid, joint, markov
from decoder.acoustics.enrolled.segment_pattern import SEGMENT_FRAMES, SEGMENTS, segment_pattern
from decoder.support.arrays import Floats


class _QuantisedTakes:
    """The codebooks of a voice, and how far each take lies from each code."""

    def __init__(self, takes: Sequence[Take]) -> None:
        patterns = np.stack([segment_pattern(take.samples) for take in takes])
        self._quantiser = SegmentQuantiser(patterns)
        distortions = np.stack([self._quantiser.distortions(pattern) for pattern in patterns])
        words = np.array([take.word for take in takes])
        # For each word, [take, segment, code].
        self.by_word = {take.word: distortions[words == take.word] for take in takes}

    def measure(self, samples: Floats) -> tuple[Floats, int]:
        """An utterance's distortions [segment, code], and the distances of frames they took."""
        distortions = self._quantiser.distortions(segment_pattern(samples))
        return distortions, distortions.size * SEGMENT_FRAMES


class MinimumDistortionMatcher:
    """The paper's baseline: the nearest take, with each of its segments replaced by a code."""

    def __init__(self, takes: Sequence[Take]) -> None:
        self._takes = _QuantisedTakes(takes)
        self._codes = {
            word: distortions.argmin(axis=-1) for word, distortions in self._takes.by_word.items()
        }

    def match(self, samples: Floats) -> Match:
        distortions, computations = self._takes.measure(samples)
        distances = {}
        for word, codes in self._codes.items():
            by_take = distortions[np.arange(SEGMENTS), codes].sum(axis=1)
            distances[word] = float(by_take.min())
        return Match(distances, computations)


class MarkovMatcher:
    """Model 1: each segment depends on the one before. A distance is a negative log probability."""

    _score = staticmethod(markov)

    def __init__(self, takes: Sequence[Take]) -> None:
        self._takes = _QuantisedTakes(takes)
        self._models = {
            word: WordModel(fuzzy_labels(distortions))
            for word, distortions in self._takes.by_word.items()
        }

    def match(self, samples: Floats) -> Match:
        distortions, computations = self._takes.measure(samples)
        labels = fuzzy_labels(distortions)
        distances = {}
        for word, model in self._models.items():
            # Rounding can lift a probability of 1 a little above it.
            distances[word] = max(0.0, -self._score(model.observe(labels)))
        return Match(distances, computations)


class DendroidMatcher(MarkovMatcher):
    """Model 2: the dependencies form a tree instead of a chain."""

    _score = staticmethod(dendroid)


class JointMatcher(MarkovMatcher):
    """Model 3: every pair of segments counts."""

    _score = staticmethod(joint)
