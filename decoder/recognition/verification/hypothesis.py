"""A path cut into the claims that it makes: its words, and the gaps before and after each."""

import enum
import functools
import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from attrs import frozen

from decoder.grammar import WordSet
from decoder.grammar.rules import WILDCARD
from decoder.lexicon.protocol import Pronunciation
from decoder.recognition.searcher import SearchResult
from decoder.recognition.verification.speech import SpeechDetector
from decoder.search.paths import Path, Segment
from decoder.support.arrays import Doubles

_FLAT_SHARE = 0.05  # of a rise, at each of its ends


class Claim(enum.StrEnum):
    WORD = enum.auto()  # This word was said here.
    SKIP_WORD = enum.auto()  # One of the skip words was, or nothing that matters.
    HESITATION = enum.auto()  # The speaker said "uh" or "um", and this is no part of a word.
    GAP = enum.auto()  # Nothing was said here.
    WILDCARD = enum.auto()  # Something was said here.


@frozen(eq=False)
class Region:
    claim: Claim
    start: int  # frame
    end: int  # A gap between words that touch ends where it starts.
    segment: Segment | None = None  # A gap has none.
    pronunciations: Sequence[Pronunciation] = ()  # to say it; a gap or a wildcard has none

    @property
    def frames(self) -> int:
        return self.end - self.start

    def share_of(self, totals: Doubles) -> float:
        """What its frames add to some running totals."""
        return float(totals[self.end] - totals[self.start])

    @property
    def word(self) -> str:
        """The word of the sentence. It is empty for a gap, a skip word or a wildcard."""
        return self.segment.word if self.segment and self.claim is Claim.WORD else ""


Odds = Mapping[Region, float]  # the log odds that each region is wrong
Evidence = dict[Region, dict[str, float]]


@frozen(eq=False, slots=False)
class Hypothesis:
    path: Path
    search_result: SearchResult
    speech: SpeechDetector

    @functools.cached_property
    def regions(self) -> Sequence[Region]:
        """Gaps and words take turns, with a gap at each end."""
        regions, frame = [], 0
        for each in sorted(self.path.segments + self.path.skipped, key=lambda each: each.start):
            claim, pronunciations = self._claim_of(each)
            regions.append(Region(Claim.GAP, frame, each.start))
            regions.append(Region(claim, each.start, each.end, each, pronunciations))
            frame = each.end
        return [*regions, Region(Claim.GAP, frame, len(self.speech.features.frames))]

    @functools.cached_property
    def choices(self) -> Mapping[Region, Sequence[WordSet]]:
        """All that the grammar allows in the place of each word of the sentence."""
        allowed = self.search_result.scores.vocabulary.choices(self.path.words)
        places = (each for each in self.regions[1::2] if each.claim in (Claim.WORD, Claim.WILDCARD))
        return dict(zip(places, allowed, strict=True))

    @property
    def word_count(self) -> int:
        """Skip words and wildcards count too."""
        return len(self.regions) // 2

    def log_choices(self, word: Region) -> float:
        return math.log1p(sum(len(each.words) for each in self.choices.get(word, ())))

    def neighbours(self, place: int) -> tuple[Region | None, Region | None]:
        """The words before and after the region at this place, if they are words."""
        reach = 1 if self.regions[place].claim is Claim.GAP else 2

        def word_at(other: int) -> Region | None:
            is_word = 0 < other < len(self.regions) and self.regions[other].pronunciations
            return self.regions[other] if is_word else None

        return word_at(place - reach), word_at(place + reach)

    def widened(self, place: int, seconds: float) -> slice:
        """The frames of the word at this place, with up to so much of the gap on each side."""
        before, word, after = self.regions[place - 1 : place + 2]
        margin = self.frames(seconds)
        return slice(max(word.start - margin, before.start), min(word.end + margin, after.end))

    def gain(self, totals: Doubles, word: Region) -> float:
        """By how many score scales a loop with these running `totals` fits better than the word."""
        assert word.segment is not None
        gain = word.share_of(totals) - word.segment.acoustic_score
        return float(gain / self.search_result.scores.acoustics.tuning.score_scale)

    def loudest_sound(self, gap: Region) -> tuple[slice, float]:
        """The frames of a gap over which phones gain most on silence, and that gain in nats."""
        scores, frames = self.search_result.scores, slice(gap.start, gap.end + 1)
        totals = scores.free[frames] - scores.fillers[frames]
        top = int(np.argmax(totals - np.minimum.accumulate(totals)))
        bottom = int(np.argmin(totals[: top + 1]))
        gains = totals[bottom : top + 1] - totals[bottom]
        rise = float(gains[-1])
        if rise <= 0:
            return slice(gap.start, gap.start), 0.0
        first = int(np.argmax(gains > _FLAT_SHARE * rise)) - 1
        last = int(np.argmax(gains >= (1 - _FLAT_SHARE) * rise))
        return slice(gap.start + bottom + first, gap.start + bottom + last), rise

    def seconds(self, frames: float) -> float:
        return frames / self.speech.model.frame_rate

    def frames(self, seconds: float) -> int:
        return round(seconds * self.speech.model.frame_rate)

    def _claim_of(self, segment: Segment) -> tuple[Claim, Sequence[Pronunciation]]:
        vocabulary = self.search_result.scores.vocabulary
        if segment.word == WILDCARD:
            return Claim.WILDCARD, ()
        if segment.word:
            return Claim.WORD, vocabulary.pronounce(segment.word)
        if segment.is_hesitation:
            return Claim.HESITATION, vocabulary.skip_words.hesitations
        return Claim.SKIP_WORD, vocabulary.skip_words.pronunciations


Source = Callable[[Hypothesis, Odds], Evidence]
