"""What the search has already seen of each region. Every family of models has this evidence.

Scores count in the model's `Tuning.score_scale` and lengths in seconds, so a feature means the same
for all the models that share a calibration.
"""

import math

import numpy as np

from decoder.recognition.searcher import Searcher
from decoder.recognition.verification.hypothesis import Claim, Evidence, Hypothesis, Region
from decoder.search.paths import Segment
from decoder.support.odds import logistic

_PRIOR_SECONDS = 0.1  # They are added to a length before it divides, as a short region varies.
_REACH_SECONDS = 0.06  # by which another word may end earlier or later
_LEAST_CLARITY, _LEAST_MISFIT = 20.0, 10.0  # score scales a second
_PLAIN = 60.0  # score scales; a ratio beyond this says no more
_CLOSE = 3.3  # score scales; another word that is so near behind is still a danger


def search_evidence(searcher: Searcher, hypothesis: Hypothesis) -> Evidence:
    return _Reader(searcher, hypothesis).evidence()


class _Reader:
    def __init__(self, searcher: Searcher, hypothesis: Hypothesis) -> None:
        self._searcher, self._hypothesis = searcher, hypothesis
        self._found, self._scores = hypothesis.search_result, hypothesis.search_result.scores
        self._scale = self._scores.acoustics.tuning.score_scale
        words = [each for each in hypothesis.regions if each.pronunciations]
        self._free_ratios = {each: hypothesis.gain(self._scores.free, each) for each in words}
        self._free_total = sum(self._free_ratios.values())
        self._word_frames = sum(each.frames for each in words)
        self._paces = {each: self._pace(each) for each in words if each.word}
        self._mean_pace = float(np.mean([*self._paces.values()] or [0.0]))
        self._clarity = max(self._rise_of_speech(), _LEAST_CLARITY)

    def evidence(self) -> Evidence:
        evidence = {}
        for place, region in enumerate(self._hypothesis.regions):
            if region.claim is Claim.HESITATION:
                own = self._of_hesitation(place)
            elif region.pronunciations:
                own = self._of_word(region)
            elif region.claim is Claim.GAP:
                own = self._of_gap(region, place)
            else:
                own = self._of_wildcard(region)
            evidence[region] = own | {"seconds": self._hypothesis.seconds(region.frames)}
        return evidence

    def _of_word(self, word: Region) -> dict[str, float]:
        assert word.segment is not None
        free_ratio, pace = self._free_ratios[word], self._paces.get(word, self._mean_pace)
        count, choices = self._hypothesis.word_count, self._hypothesis.log_choices(word)
        silence_ratio = self._hypothesis.gain(self._scores.fillers, word)
        other_end = choices * logistic(self._other_end(word.segment) / _CLOSE)
        return {
            "free_ratio": free_ratio,
            "free_rate_ratio": self._rate(free_ratio, word.frames),
            "free_share_ratio": free_ratio / self._clarity,
            "free_beside_others_ratio": free_ratio / self._misfit_of_others(word),
            "other_end_ratio": other_end,
            "other_end_share_ratio": other_end / math.sqrt(count),
            "unfinished_ratio": self._unfinished(word.segment) / math.sqrt(count),
            "silence_rate": self._rate(silence_ratio, word.frames),
            "pace": pace,
            "pace_beside_others": pace - self._mean_pace,
            "choices": choices,
            "choices_share": choices / math.sqrt(count),
            "words": count,
            "is_narrowband": self._scores.acoustics.is_narrowband,
        }

    def _of_hesitation(self, place: int) -> dict[str, float]:
        """It holds up the sentence, unlike the first or last syllable of a word."""
        before, own, after = self._hypothesis.regions[place - 1 : place + 2]
        is_edge = after is self._hypothesis.regions[-1]
        frames = (own if is_edge else after).end - before.start
        return {"delay": self._hypothesis.seconds(frames), "is_edge": is_edge}

    def _of_gap(self, gap: Region, place: int) -> dict[str, float]:
        sound, rise = self._hypothesis.loudest_sound(gap)
        neighbours = list(filter(None, self._hypothesis.neighbours(place)))
        paces = [self._paces[each] for each in neighbours if each.word]
        return {
            "sound_ratio": rise / self._scale,
            "sound_rate_ratio": self._rate(rise / self._scale, sound.stop - sound.start),
            "neighbour_free_ratio": max(map(self._free_ratios.__getitem__, neighbours), default=0),
            "neighbour_pace": max(paces, default=-2.5),
            "is_edge": len(neighbours) < 2,
        }

    def _of_wildcard(self, wildcard: Region) -> dict[str, float]:
        """Where nothing was said, a wildcard still takes the edges of the words beside it."""
        path = self._hypothesis.path
        is_whole = path is not self._found.fragment
        gain = self._searcher.gain_of_wildcards(self._scores, path) if is_whole else math.inf
        return {
            "empty_ratio": max(-gain / self._scale, -_PLAIN),
            "quiet_ratio": -self._hypothesis.loudest_sound(wildcard)[1] / self._scale,
        }

    def _other_end(self, segment: Segment) -> float:
        """How the best other word that ended at about the same time stood beside this one.

        Scores at different frames cannot be compared, so each is taken relative to the free loop.
        """
        reach, free = self._hypothesis.frames(_REACH_SECONDS), self._scores.free
        first = max(segment.end - 1 - reach, 0)
        near = self._found.boundaries[first : segment.end + reach]
        is_itself = [self._sounds_the_same(segment.word, each) for each in near["best_word"]]
        other = np.where(is_itself, near["second"], near["best"]) - free[first + 1 :][: len(near)]
        return max((other.max() - segment.score_at_end + free[segment.end]) / self._scale, -_PLAIN)

    def _sounds_the_same(self, word: str, number: int) -> bool:
        other, pronounce = self._found.word_of(number), self._searcher.vocabulary.pronounce
        return pronounce(other)[0] == pronounce(word)[0] if other and word else other == word

    def _unfinished(self, segment: Segment) -> float:
        """The last word is doubted if a path that stops in mid-sentence fits nearly as well."""
        fragment, path = self._found.fragment, self._hypothesis.path
        if fragment is None or fragment is path or segment is not path.segments[-1]:
            return -_PLAIN
        return max((fragment.score - path.score) / self._scale, -_PLAIN)

    def _misfit_of_others(self, word: Region) -> float:
        """A ratio means less if the speaker or the room suits the model badly throughout."""
        frames = self._word_frames - word.frames + self._hypothesis.frames(5 * _PRIOR_SECONDS)
        rate = self._rate(self._free_total - self._free_ratios[word], frames)
        return max(rate, 0) + _LEAST_MISFIT

    def _rise_of_speech(self) -> float:
        """How fast the free loop gains on silence and noise while words are said."""
        scores, spoken = self._scores, self._hypothesis.regions[1::2]
        rise = sum(each.share_of(scores.free) - each.share_of(scores.fillers) for each in spoken)
        return self._rate(rise / self._scale, sum(each.frames for each in spoken))

    def _pace(self, word: Region) -> float:
        return math.log(self._hypothesis.seconds(word.frames) / len(word.pronunciations[0]))

    def _rate(self, amount: float, frames: int) -> float:
        return amount / (self._hypothesis.seconds(frames) + _PRIOR_SECONDS)
