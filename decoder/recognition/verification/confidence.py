"""The probability that a path is what was said.

A path is cut into regions, which are its words and the pauses between them. It is right only if
all its regions are, so their probabilities multiply. A region is judged in up to three stages:
first by what the search saw, then against rival words if it is in doubt, and last with Whisper's
opinion if the utterance was rescored.
"""

import math
from collections.abc import Collection, Mapping, Sequence

from attrs import frozen

from decoder.grammar.rules import WILDCARD
from decoder.recognition.rescoring_features import RescoringFeatures
from decoder.recognition.searcher import Searcher, SearchResult
from decoder.recognition.verification.calibration import Calibration, NamedFeatures, Stage
from decoder.recognition.verification.regions import Claim, Region, regions_of
from decoder.recognition.verification.rivals import Rivals
from decoder.recognition.verification.speech import SpeechDetector
from decoder.recognition.verification.spotted import spotted_features
from decoder.search.paths import Path
from decoder.support.odds import logistic

Odds = dict[Region, float]  # the log odds that each region is wrong

_LEAST_DOUBT = 0.08  # of a region that is worth a second look, which costs as much as a search
_MOST_CHALLENGES = 3
_WORD_MARGIN = 0.15  # seconds; a short word by itself is too little to tell from noise
_HOPELESS = 0.1  # a path that cannot become likelier than this needs no more challenges
_MOST_RELIEF = 3.0  # by which weak rivals can lower the log odds of a region
# If nothing was said in a wildcard's place, it takes the edges of the words beside it, and so still
# fits better than a pause, by up to this many score scales. With a real word it nearly always gains
# more.
_EMPTY_WILDCARD_GAIN = 14.0


@frozen
class Confidence:
    of_regions: Mapping[Region, float]  # in spoken order; none for a path without words

    @property
    def of_path(self) -> float:
        return math.prod(self.of_regions.values()) if self.of_regions else 0.0

    @property
    def of_words(self) -> float:
        return math.prod(own for each, own in self.of_regions.items() if each.claim is Claim.WORD)

    def with_words_at(self, total: float) -> "Confidence":
        """Rescale the words so that their product is `total`. The weakest stays the weakest."""
        words = (each for each in self.of_regions if each.claim is Claim.WORD)
        doubts = {each: 1e-9 - math.log(max(self.of_regions[each], 1e-9)) for each in words}
        shares = {each: total ** (own / sum(doubts.values())) for each, own in doubts.items()}
        return Confidence({**self.of_regions, **shares})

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


@frozen(eq=False, kw_only=True)
class Judge:
    searcher: Searcher
    calibration: Calibration
    rivals: Rivals | None

    def at_first_sight(self, path: Path, search_result: SearchResult) -> Confidence:
        return _confidence(self._first_odds(path, search_result))

    def in_full(
        self, path: Path, search_result: SearchResult, speech: SpeechDetector
    ) -> Confidence:
        odds = self.own_odds(path, search_result, speech)
        if search_result.rescoring is not None:
            odds = self._with_rescoring(odds, search_result.rescoring, speech)
        confidence = _confidence(odds)
        if self.searcher.options.spot:
            confidence = self._as_spotted(confidence, path, search_result)
        wildcards = [each for each in odds if each.claim is Claim.ANY_SPEECH]
        if not wildcards or path is search_result.fragment:
            return confidence
        gain = self.searcher.gain_of_wildcards(search_result.scores, path)
        gain /= search_result.scores.acoustics.tuning.score_scale
        return confidence.times(logistic((gain - _EMPTY_WILDCARD_GAIN) / 2), wildcards)

    def own_odds(self, path: Path, search_result: SearchResult, speech: SpeechDetector) -> Odds:
        """The odds after the first stage and the rivals, which is to say without Whisper."""
        odds, stage = self._first_odds(path, search_result), self.calibration.rivals
        if self.rivals is None or stage is None:
            return odds
        doubtful = worth_challenging(odds)
        hope = math.prod(logistic(-odds[each]) for each in odds if each not in doubtful)
        for region in doubtful:
            if hope * logistic(_MOST_RELIEF - odds[region]) < _HOPELESS:
                break
            features = self.rivals.challenge(region, search_result.scores.acoustics, speech)
            odds[region] += log_odds(stage, region, features)
            hope *= logistic(-odds[region])
        return odds

    def _as_spotted(self, alone: Confidence, path: Path, search_result: SearchResult) -> Confidence:
        """Add the doubt of a sentence that was cut out of other speech. None is taken away."""
        assert self.calibration.spotted is not None, "the decoder has checked its model"
        features = spotted_features(path, alone.of_words, search_result, self.searcher.vocabulary)
        spotted = logistic(-self.calibration.spotted.log_odds(features._asdict()))
        return alone.with_words_at(min(spotted, alone.of_words))

    def _first_odds(self, path: Path, search_result: SearchResult) -> Odds:
        regions = regions_of(path, search_result, self.searcher.vocabulary) if path.segments else ()
        return {each: log_odds(self.calibration.first, each, each.features) for each in regions}

    def _with_rescoring(
        self, own: Odds, rescoring: RescoringFeatures, speech: SpeechDetector
    ) -> Odds:
        """The odds with Whisper's opinion, which may always add doubt but not always remove it.

        Whisper skips and invents words, so it is no judge of where somebody spoke. It cannot clear
        a pause in which there is speech. It can clear nothing at all if a doubted word holds no
        speech, or if its own transcript has another number of words.
        """
        odds = {each: math.inf if _is_empty_wildcard(each) else own[each] for each in own}
        for region, features in features_with_rescoring(own, rescoring).items():
            odds[region] = log_odds(self.calibration.rescored, region, features)
        doubted = [each for each in own if logistic(own[each]) > _LEAST_DOUBT]
        words = [each for each in doubted if each.claim is Claim.WORD]
        is_unheard = (speech.probability(each.window, _WORD_MARGIN) < 0.5 for each in words)
        if not rescoring.counts_alike or any(is_unheard):
            kept = list(own)
        else:
            pauses = (each for each in doubted if each not in words and odds[each] < own[each])
            kept = [each for each in pauses if speech.probability(each.window) > 0.5]
        return odds | {each: max(own[each], odds[each]) for each in kept}


def worth_challenging(odds: Odds) -> Sequence[Region]:
    """The few regions that are worth trying against rival words, the most doubtful first."""
    doubtful = [each for each in odds if logistic(odds[each]) > _LEAST_DOUBT]
    return sorted(doubtful, key=lambda each: -odds[each])[:_MOST_CHALLENGES]


def features_with_rescoring(
    odds: Odds, rescoring: RescoringFeatures
) -> dict[Region, NamedFeatures]:
    """The inputs of the last stage, for the regions on which Whisper has an opinion."""
    return {
        region: {
            **region.features,
            "log_odds": min(max(odds[region], -8.0), 6.0) / 4,
            **rescoring.at(region.frames.start),
        }
        for region in odds
        if region.segment not in rescoring.unjudged
    }


def log_odds(stage: Stage, region: Region, features: NamedFeatures) -> float:
    """The log odds that a region is wrong. A wildcard is wrong just where a pause is right."""
    if region.claim is Claim.ANY_SPEECH:
        return -stage.gap.log_odds(features)
    return (stage.gap if region.claim is Claim.PAUSE else stage.word).log_odds(features)


def _is_empty_wildcard(region: Region) -> bool:
    return region.segment is not None and region.segment.written == WILDCARD


def _confidence(odds: Odds) -> Confidence:
    return Confidence({each: logistic(-odds[each]) for each in odds})
