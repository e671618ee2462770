"""How far to believe a path. Three questions are asked, and each answer is put between 0 and 1.

1. Does the path explain the audio nearly as well as a free loop of phones does?
2. Do its words explain their frames better than silence and noise do?
3. Did another word come close to each of its words?

All amounts are multiples of the model's `Tuning.misfit`, so one threshold serves every model.
"""

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.acoustics.interface import Tuning
from decoder.grammar.rules import WILDCARD
from decoder.search.paths import Path, Segment
from decoder.support.arrays import Records
from decoder.support.odds import logistic

_PRIOR_FRAMES = 30  # added to those of the words, because the fit of a short one varies widely
_FIT_SPREAD = 0.15
_WORD_FIT_SPREAD = 0.3

# The longer a noise, the better its best chance likeness to a word, so the more is asked of one.
_EVIDENCE_PER_FRAME = 0.19
_EVIDENCE_AT_MOST = 16.0
_EVIDENCE_SPREAD = 5.0

_RIVAL_REACH = 6  # frames by which a rival may end earlier or later
_RIVAL_SPREAD = 5.0
_FULL_WORD_FRAMES = 30
_DOUBT = 0.6  # the most that rivals take off a sentence: they make it unsure, but not foreign


@frozen(eq=False)
class Judge:
    """What the frames of one utterance allow, whatever the grammar says."""

    free: NDArray[np.float64]  # [frame + 1]: score of the phone loop before that frame
    fillers: NDArray[np.float64]  # [frame + 1]: the same for the best silence or noise
    boundaries: Records  # [frame]: the two best words that ended with it
    tuning: Tuning

    def hears_speech(self) -> bool:
        gain = float(self.free[-1] - self.fillers[-1])
        # With slack, a short utterance would pass on no evidence at all.
        return gain > 0 and self._evidence(gain) > 0.5

    def of_sentence(self, path: Path) -> float:
        spoken = [each for each in path.segments if each.word != WILDCARD]
        wild_frames = sum(each.frames for each in path.segments if each.word == WILDCARD)
        shortfall = self.free[-1] - path.score - wild_frames * self.tuning.wildcard_cost
        fit = self._fit(shortfall, sum(each.frames for each in spoken), _FIT_SPREAD)

        gain = sum(each.acoustic_score - _over(self.fillers, each) for each in path.segments)
        evidence = self._evidence(gain + path.language_score)

        # Doubt about a short word, such as "a" or "an", seldom changes what was meant.
        doubts = (
            (1 - self._lead(each)) * min(each.frames / _FULL_WORD_FRAMES, 1) for each in spoken
        )
        return min(fit, evidence) * (1 - _DOUBT * max(doubts, default=0.0))

    def of_word(self, segment: Segment) -> float | None:
        if segment.word == WILDCARD:
            return None
        shortfall = _over(self.free, segment) - segment.acoustic_score
        return self._fit(shortfall, segment.frames, _WORD_FIT_SPREAD) * self._lead(segment)

    def _fit(self, shortfall: float, frames: int, spread: float) -> float:
        misfits = shortfall / (frames + _PRIOR_FRAMES) / self.tuning.misfit
        return logistic((1 - misfits) / spread)

    def _evidence(self, gain: float) -> float:
        gain -= self.tuning.evidence_cost
        needed = _EVIDENCE_PER_FRAME * len(self.free) - self.tuning.evidence_slack
        needed = min(needed, _EVIDENCE_AT_MOST)
        return logistic((gain / self.tuning.misfit - needed) / _EVIDENCE_SPREAD)

    def _lead(self, segment: Segment) -> float:
        """How clearly the word beat others. The phone loop makes different frames comparable."""
        first = max(segment.end - 1 - _RIVAL_REACH, 0)
        near = self.boundaries[first : segment.end + _RIVAL_REACH]
        is_itself = near["best_word"] == segment.word_id
        free = self.free[first + 1 :][: len(near)]
        rival = np.max(np.where(is_itself, near["second"], near["best"]) - free)
        own = segment.score_at_end - self.free[segment.end]
        return logistic((own - rival) / self.tuning.misfit / _RIVAL_SPREAD)


def _over(totals: NDArray[np.float64], segment: Segment) -> float:
    return float(totals[segment.end] - totals[segment.start])
