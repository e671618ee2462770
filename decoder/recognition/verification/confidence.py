"""The probability that a path is what was said.

A path is right only if all its regions are, so their probabilities multiply. Each region has log
odds of being wrong, to which one source of evidence after the other adds.
"""

import functools
import math
from collections.abc import Collection, Mapping

from attrs import frozen

from decoder.recognition.searcher import Searcher
from decoder.recognition.verification.calibration import Calibration, updated
from decoder.recognition.verification.evidence.alternatives import with_alternatives
from decoder.recognition.verification.evidence.rivals import rivals_of
from decoder.recognition.verification.evidence.search import search_evidence
from decoder.recognition.verification.evidence.spotting import spotting_evidence
from decoder.recognition.verification.evidence.whisper import whisper_evidence
from decoder.recognition.verification.hypothesis import Evidence, Hypothesis, Odds, Region, Source
from decoder.support.odds import logistic

ACOUSTICS, RIVALS, WHISPER, SPOTTING = "acoustics", "rivals", "whisper", "spotting"


@frozen
class Confidence:
    of_regions: Mapping[Region, float]  # in spoken order; none for a path without words

    @property
    def of_path(self) -> float:
        return math.prod(self.of_regions.values()) if self.of_regions else 0.0

    def times(self, factor: float, blamed: Collection[Region]) -> "Confidence":
        """Multiply the path's confidence by `factor`, spread equally over the `blamed` regions."""
        parts = dict.fromkeys(blamed, factor ** (1 / max(len(blamed), 1)))
        return Confidence({each: own * parts.get(each, 1) for each, own in self.of_regions.items()})

    def at_most(self, limit: float) -> "Confidence":
        """Lower the path's confidence to `limit`, by lowering that of its weakest region."""
        if self.of_path <= limit:
            return self
        weakest = min(self.of_regions, key=self.of_regions.__getitem__)
        return self.times(limit / self.of_path, [weakest])


class Judge:
    """Threads may share it."""

    def __init__(self, searcher: Searcher, calibration: Calibration) -> None:
        self._calibration = calibration
        self.sources: dict[str, Source] = {ACOUSTICS: functools.partial(_acoustics, searcher)}
        needs_rivals = RIVALS in calibration.sources and searcher.options.reject
        if needs_rivals and (rivals := rivals_of(searcher.vocabulary.model)):
            self.sources[RIVALS] = rivals.evidence
        if searcher.options.rescore is not None:
            self.sources[WHISPER] = whisper_evidence
        if searcher.options.spot:
            self.sources[SPOTTING] = spotting_evidence

    def in_full(self, hypothesis: Hypothesis) -> Confidence:
        return self._confidence(hypothesis, self.sources)

    def at_first_sight(self, hypothesis: Hypothesis) -> Confidence:
        """It judges by the cheap evidence alone, for a sentence that is not the best."""
        return self._confidence(hypothesis, [ACOUSTICS])

    def odds(self, hypothesis: Hypothesis, sources: Collection[str]) -> Odds:
        odds: Odds = dict.fromkeys(hypothesis.regions, 0.0)
        for name in sources:
            evidence = self.sources[name](hypothesis, odds)
            odds = updated(odds, self._calibration.sources.get(name, {}), evidence)
        return odds

    def _confidence(self, hypothesis: Hypothesis, sources: Collection[str]) -> Confidence:
        odds = self.odds(hypothesis, sources) if hypothesis.path.segments else {}
        return Confidence({region: logistic(-each) for region, each in odds.items()})


def _acoustics(searcher: Searcher, hypothesis: Hypothesis, _: Odds) -> Evidence:
    seen, posteriors = search_evidence(searcher, hypothesis), hypothesis.speech.features.posteriors
    return with_alternatives(seen, hypothesis, posteriors) if posteriors else seen
