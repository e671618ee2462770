"""The probability that a path is what was said.

Each region of the path is judged by the features that the search left, and the most doubtful ones
again with rival words, or all of them again with the opinion of rescoring.
The path is right if all its regions are.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from attrs import frozen

from decoder.recognition.opinion import Opinion
from decoder.recognition.searcher import Findings
from decoder.recognition.verification.calibration import (
    Calibration,
    NamedFeatures,
    Stage,
)
from decoder.recognition.verification.regions import Region, regions_of
from decoder.recognition.verification.rivals import Rivals
from decoder.recognition.verification.speech import SpeechDetector
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path, Segment
from decoder.support.odds import logistic

_LEAST_DOUBT = 0.08  # of a region that is worth a second look, which costs as much as a search
_MOST_CHALLENGES = 3
_HOPELESS = 0.01  # a path that is less likely after its challenges so far needs no more


class OwnFeatures(NamedTuple):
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

    def with_rivals(self, path: Path, findings: Findings, speech: SpeechDetector) -> Confidence:
        stage = self.calibration.rivals
        if self.rivals is None or stage is None or not path.segments:
            return self.at_first_sight(path, findings)
        odds, hope = self.first_odds(path, findings), 1.0
        for region in worth_challenging(odds):
            added = self.rivals.challenge(region, findings.scores.acoustics, speech)
            odds[region] += log_odds(stage, region, {**region.features, **added._asdict()})
            hope *= logistic(-odds[region])
            if hope < _HOPELESS:
                break
        return _confidence(odds)

    def with_opinion(self, path: Path, findings: Findings, opinion: Opinion) -> Confidence:
        if not path.segments:
            return _OF_NO_WORDS
        features = features_with_opinion(self.first_odds(path, findings), opinion)
        stage = self.calibration.rescored
        return _confidence({each: log_odds(stage, each, features[each]) for each in features})

    def first_odds(self, path: Path, findings: Findings) -> dict[Region, float]:
        regions = regions_of(path, findings, self.vocabulary)
        first = self.calibration.first
        return {each: log_odds(first, each, each.features) for each in regions}


def worth_challenging(odds: Mapping[Region, float]) -> Sequence[Region]:
    """From the log odds that each region is wrong. The most doubtful comes first."""
    doubtful = [each for each in odds if logistic(odds[each]) > _LEAST_DOUBT]
    return sorted(doubtful, key=lambda each: -odds[each])[:_MOST_CHALLENGES]


def features_with_opinion(
    odds: Mapping[Region, float], opinion: Opinion
) -> dict[Region, NamedFeatures]:
    """The search's own features come in only as calibrated odds."""

    def features_of(region: Region) -> NamedFeatures:
        own = OwnFeatures(
            log_odds=min(max(odds[region], -8.0), 6.0) / 4,
            share=region.features["share"],
            is_adapted=region.features["is_adapted"],
        )
        return own._asdict() | opinion.at((region.segment or region.window).start)._asdict()

    return {region: features_of(region) for region in odds}


def log_odds(stage: Stage, region: Region, features: NamedFeatures) -> float:
    """That the path is wrong there."""
    return (stage.word if region.segment else stage.gap).log_odds(features)


def _confidence(odds: Mapping[Region, float]) -> Confidence:
    right = {each: logistic(-odds[each]) for each in odds}
    words = {each.segment: right[each] for each in right if each.segment}
    return Confidence(of_path=math.prod(right.values()), of_words=words)
