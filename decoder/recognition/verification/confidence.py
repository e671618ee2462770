"""The probability that a path is what was said.

Each stretch of the path is judged by the clues that the search left, and the most doubtful ones
again with rival words. The path is right if all its stretches are.
"""

import math
from collections.abc import Mapping, Sequence

from attrs import frozen

from decoder.recognition.searcher import Findings
from decoder.recognition.verification.calibration import Calibration, Network, Stage
from decoder.recognition.verification.rivals import Rivals
from decoder.recognition.verification.stretches import Stretch, stretches_of
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path, Segment
from decoder.support.arrays import Floats
from decoder.support.odds import logistic

_LEAST_DOUBT = 0.08  # of a stretch that is worth a second look, which costs as much as a search
_MOST_CHALLENGES = 3
_HOPELESS = 0.01  # a path that is less likely after its challenges so far needs no more


@frozen(kw_only=True)
class Confidence:
    of_path: float
    of_words: Mapping[Segment, float]  # a wildcard has none

    def times(self, factor: float) -> "Confidence":
        words = {segment: factor * each for segment, each in self.of_words.items()}
        return Confidence(of_path=factor * self.of_path, of_words=words)


_OF_NO_WORDS = Confidence(of_path=0.0, of_words={})


@frozen(eq=False, kw_only=True)
class Judge:
    vocabulary: Vocabulary
    calibration: Calibration
    rivals: Rivals | None

    def at_first_sight(self, path: Path, findings: Findings) -> Confidence:
        return _confidence(self._first_odds(path, findings)) if path.segments else _OF_NO_WORDS

    def with_rivals(self, path: Path, findings: Findings, samples: Floats) -> Confidence:
        second = self.calibration.second
        if self.rivals is None or second is None or not path.segments:
            return self.at_first_sight(path, findings)
        odds, hope = self._first_odds(path, findings), 1.0
        for stretch in worth_challenging(odds):
            clues = self.rivals.challenge(stretch, findings.scores.acoustics, samples)
            odds[stretch] += network_for(stretch, second).log_odds((*stretch.clues, *clues))
            hope *= logistic(-odds[stretch])
            if hope < _HOPELESS:
                break
        return _confidence(odds)

    def _first_odds(self, path: Path, findings: Findings) -> dict[Stretch, float]:
        stretches = stretches_of(path, findings, self.vocabulary)
        first = self.calibration.first
        return {each: network_for(each, first).log_odds(each.clues) for each in stretches}


def worth_challenging(odds: Mapping[Stretch, float]) -> Sequence[Stretch]:
    """From the log odds that each stretch is wrong. The most doubtful comes first."""
    doubtful = [each for each in odds if logistic(odds[each]) > _LEAST_DOUBT]
    return sorted(doubtful, key=lambda each: -odds[each])[:_MOST_CHALLENGES]


def network_for(stretch: Stretch, stage: Stage) -> Network:
    return stage.word if stretch.segment else stage.gap


def _confidence(odds: Mapping[Stretch, float]) -> Confidence:
    right = {each: logistic(-log_odds) for each, log_odds in odds.items()}
    words = {each.segment: right[each] for each in right if each.segment}
    return Confidence(of_path=math.prod(right.values()), of_words=words)
