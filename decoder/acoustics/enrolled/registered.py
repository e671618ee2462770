"""The registered method, which compares a word with takes by the same speaker.

Ishii, Horikawa, Abe and Urano, "A method of speech identification" (音声識別の一方式), section 8.
"""

from collections.abc import Sequence

import numpy as np

from decoder.acoustics.enrolled.equal_energy import PARTS, energy_pattern
from decoder.acoustics.enrolled.matcher import Match, Take
from decoder.support.arrays import Floats


class SquaredEnergyMatcher:
    """The nearest take by the sum of squared differences (equation 8)."""

    exponent = 2
    # Farther than this from every take, a word is rejected. Set to accept nine spoken digits in
    # ten when their speaker has enrolled three takes of each.
    threshold = 0.023

    def __init__(self, takes: Sequence[Take]) -> None:
        self._words = [take.word for take in takes]
        self._references = np.stack([energy_pattern(take.samples) for take in takes])

    def match(self, samples: Floats) -> Match:
        pattern = energy_pattern(samples)
        deviations = (np.abs(self._references - pattern) ** self.exponent).sum(axis=(1, 2))
        nearest = int(deviations.argmin())
        if deviations[nearest] <= self.threshold:
            self._accept(nearest, pattern)
        distances: dict[str, float] = {}
        for word, deviation in zip(self._words, deviations.tolist(), strict=True):
            distances[word] = min(deviation, distances.get(word, deviation))
        return Match(distances, computations=len(self._references) * PARTS)

    def _accept(self, reference: int, pattern: Floats) -> None:
        """Hear that `pattern` was accepted. Only a matcher that learns has use for it."""


class AbsoluteEnergyMatcher(SquaredEnergyMatcher):
    """The nearest take by the sum of absolute differences (equation 9)."""

    exponent = 1
    threshold = 1.3


class LearningEnergyMatcher(SquaredEnergyMatcher):
    """Moves the nearest take halfway to each word that it accepts (equation 10).

    Nobody confirms the word, so an accepted mistake is learnt too, and results depend on the
    order in which words are heard.
    """

    def _accept(self, reference: int, pattern: Floats) -> None:
        self._references[reference] = (self._references[reference] + pattern) / 2
