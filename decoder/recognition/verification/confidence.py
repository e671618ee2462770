"""The probability that a path is what was said.

Each stretch of the path is judged by the clues that the search left, and the most doubtful ones
again with rival words, or all of them again with the opinion of rescoring.
The path is right if all its stretches are.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from attrs import frozen

from decoder.recognition.opinion import Opinion
from decoder.recognition.searcher import Findings
from decoder.recognition.verification.calibration import (
    Calibration,
    Network,
    Stage,
    load_calibration,
)
from decoder.recognition.verification.rivals import Rivals
from decoder.recognition.verification.stretches import Stretch, stretches_of
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path, Segment
from decoder.support.arrays import Floats
from decoder.support.odds import logistic

_LEAST_DOUBT = 0.08  # of a stretch that is worth a second look, which costs as much as a search
_MOST_CHALLENGES = 3
_HOPELESS = 0.01  # a path that is less likely after its challenges so far needs no more


class OwnClues(NamedTuple):
    """What the search adds to an opinion."""

    log_odds: float
    share: float
    is_adapted: float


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
        return _confidence(self.first_odds(path, findings)) if path.segments else _OF_NO_WORDS

    def with_rivals(self, path: Path, findings: Findings, samples: Floats) -> Confidence:
        second = self.calibration.second
        if self.rivals is None or second is None or not path.segments:
            return self.at_first_sight(path, findings)
        odds, hope = self.first_odds(path, findings), 1.0
        for stretch in worth_challenging(odds):
            clues = self.rivals.challenge(stretch, findings.scores.acoustics, samples)
            odds[stretch] += network_for(stretch, second).log_odds((*stretch.clues, *clues))
            hope *= logistic(-odds[stretch])
            if hope < _HOPELESS:
                break
        return _confidence(odds)

    def with_opinion(self, path: Path, findings: Findings, opinion: Opinion) -> Confidence:
        if not path.segments:
            return _OF_NO_WORDS
        stage = load_calibration("rescoring").first
        clues = clues_with_opinion(self.first_odds(path, findings), opinion)
        return _confidence({each: network_for(each, stage).log_odds(clues[each]) for each in clues})

    def first_odds(self, path: Path, findings: Findings) -> dict[Stretch, float]:
        stretches = stretches_of(path, findings, self.vocabulary)
        first = self.calibration.first
        return {each: network_for(each, first).log_odds(each.clues) for each in stretches}


def worth_challenging(odds: Mapping[Stretch, float]) -> Sequence[Stretch]:
    """From the log odds that each stretch is wrong. The most doubtful comes first."""
    doubtful = [each for each in odds if logistic(odds[each]) > _LEAST_DOUBT]
    return sorted(doubtful, key=lambda each: -odds[each])[:_MOST_CHALLENGES]


def clues_with_opinion(
    odds: Mapping[Stretch, float], opinion: Opinion
) -> dict[Stretch, Sequence[float]]:
    """The search's own clues come in only as calibrated odds, so one fit serves every model."""
    return {
        each: (
            *OwnClues(
                log_odds=min(max(log_odds, -8.0), 6.0) / 4,
                share=each.clues.share,
                is_adapted=each.clues.is_adapted,
            ),
            *opinion.at((each.segment or each.window).start),
        )
        for each, log_odds in odds.items()
    }


def network_for(stretch: Stretch, stage: Stage) -> Network:
    return stage.word if stretch.segment else stage.gap


def _confidence(odds: Mapping[Stretch, float]) -> Confidence:
    right = {each: logistic(-log_odds) for each, log_odds in odds.items()}
    words = {each.segment: right[each] for each in right if each.segment}
    return Confidence(of_path=math.prod(right.values()), of_words=words)
