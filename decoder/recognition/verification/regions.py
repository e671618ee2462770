"""A path cut into its words and the gaps between them, with the features that the search left.

Scores are counted in the model's `Tuning.misfit` and lengths in seconds, so a feature means the
same at any frame rate. Every feature is scaled to lie near 0 and 1.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from decoder.grammar.rules import WILDCARD
from decoder.lexicon.protocol import Pronunciation
from decoder.recognition.searcher import Findings
from decoder.recognition.verification.calibration import NamedFeatures
from decoder.recognition.verification.posteriors import posteriors_of
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path, Segment
from decoder.support.arrays import Doubles

# In seconds.
_RATE_UNIT = 0.01  # a rate is an amount for each such time
_PRIOR = 0.1  # added to a length before it divides, since a short region varies widely
_SHORTEST_GAP = 0.05  # no word fits into less
_LEAD_REACH = 0.06  # by which another word may end earlier or later
_MARGIN = 0.15  # of a gap, that may belong to what was really said beside it
_LONGEST_SOUND = 0.8  # of a gap, that rivals try; it is enough to find one word
_USUAL_WORD = 0.3
_USUAL_PHONE = 0.1

_MANY_CHOICES = 20


class WordFeatures(NamedTuple):
    shortfall: float  # behind the free loop of phones
    shortfall_rate: float  # the same, as a rate
    others_rate: float  # of the other words: a speaker may suit the model badly throughout
    gain_rate: float  # over silence and noise
    length: float
    pace: float  # the time that a phone takes
    odd_pace: float
    lead: float  # over the best other word that ended near it
    choices: float  # how many words the grammar allows in its place
    is_only_choice: float
    is_skip_word: float
    fragment_lead: float  # for the last word: how near a path came that is no whole sentence
    share: float  # of the path's words
    clarity: float  # how far all the words stand out from silence and noise
    is_adapted: float  # whether the model was moved to noise or to a room


class GapFeatures(NamedTuple):
    shortfall: float
    rise: float  # of the phone loop over silence and noise, in the gap's most speech-like sound
    rise_rate: float
    sound_length: float
    length: float
    others_rate: float
    share: float
    clarity: float
    is_adapted: float


@frozen(eq=False, kw_only=True)
class Region:
    """Some frames, and the path's claim about them: one word was said here, or none was."""

    segment: Segment | None  # None for a gap
    features: NamedFeatures
    window: slice  # the frames that rivals may explain otherwise
    score: float  # of the path over that window, in nats
    ways: Sequence[Pronunciation] = ()  # to say the word
    neighbours: tuple[int, int]  # the phones on both sides of the window


def regions_of(path: Path, findings: Findings, vocabulary: Vocabulary) -> list[Region]:
    """The path must have a word. A wildcard claims nothing, and so has no region."""
    cutter = _Cutter(path, findings, vocabulary)
    return [*cutter.words(), *cutter.gaps()]


class _Cutter:
    def __init__(self, path: Path, findings: Findings, vocabulary: Vocabulary) -> None:
        scores = findings.scores
        self._path, self._findings, self._vocabulary = path, findings, vocabulary
        self._free, self._fillers = scores.free, scores.fillers
        self._misfit = scores.acoustics.tuning.misfit
        self._frame_rate = vocabulary.model.frame_rate
        self._posteriors = posteriors_of(scores.acoustics, self._frame_rate)
        self._silence = vocabulary.model.units.silence
        self._is_adapted = float(scores.acoustics.units is not vocabulary.model.units)
        self._segments = sorted(path.segments + path.skipped, key=lambda each: each.start)

        spoken = [each for each in self._segments if each.word != WILDCARD]
        self._share = 1 / max(len(spoken), 1)
        self._spoken_frames = sum(each.frames for each in spoken)
        self._spoken_shortfall = sum(map(self._shortfall, spoken))
        rise = sum(_over(self._free, each) - _over(self._fillers, each) for each in self._segments)
        frames = sum(each.frames for each in self._segments)
        self._clarity = math.asinh(rise / self._misfit * _RATE_UNIT / self._seconds(frames))

    def words(self) -> Iterator[Region]:
        counts = self._vocabulary.choice_counts(self._path.words)
        choices = dict(zip(self._path.segments, counts, strict=True))
        margin = self._frames(_MARGIN)
        padded = [None, *self._segments, None]
        for before, segment, after in zip(padded, self._segments, padded[2:], strict=False):
            if segment.word == WILDCARD:
                continue
            start = max(segment.start - margin, before.end if before else 0)
            end = min(segment.end + margin, after.start if after else len(self._free) - 1)
            margins = self._fillers[end] - self._fillers[start] - _over(self._fillers, segment)
            features = self._word_features(segment, choices.get(segment, _MANY_CHOICES))
            yield Region(
                segment=segment,
                features=self._with_posteriors(
                    features, segment.start, segment.end, self._ways(segment)
                ),
                window=slice(start, end),
                score=segment.acoustic_score + margins,
                ways=self._ways(segment),
                neighbours=(
                    self._phone(before, -1) if before and before.end == start else self._silence,
                    self._phone(after, 0) if after and after.start == end else self._silence,
                ),
            )

    def gaps(self) -> Iterator[Region]:
        edges = [(0, 0.0)]  # frames, with the path's acoustic score up to them
        for each in self._segments:
            edges.append((each.start, each.acoustic_before))
            edges.append((each.end, each.acoustic_before + each.acoustic_score))
        edges.append((len(self._free) - 1, self._path.score - self._path.language_score))
        for (start, before), (end, after) in itertools.islice(
            itertools.pairwise(edges), 0, None, 2
        ):
            if self._seconds(end - start) >= _SHORTEST_GAP:
                yield self._gap(start, end, after - before)

    def _word_features(self, segment: Segment, choices: int) -> WordFeatures:
        shortfall, seconds = self._shortfall(segment), self._seconds(segment.frames)
        gain = (segment.acoustic_score - _over(self._fillers, segment)) / self._misfit
        pace = (
            math.log(seconds / len(self._ways(segment)[0]) / _USUAL_PHONE) if segment.word else 0.0
        )
        is_last = segment is self._path.segments[-1]
        return WordFeatures(
            shortfall=math.asinh(shortfall / 10),
            shortfall_rate=_rate(shortfall, seconds),
            others_rate=self._others_rate(shortfall, segment.frames),
            gain_rate=math.asinh(_rate(gain, seconds)),
            length=math.log(seconds / _USUAL_WORD),
            pace=pace,
            odd_pace=pace**2,
            lead=min(max(self._lead(segment), -20), 40) / 20,
            choices=math.log(min(choices, _MANY_CHOICES)) / 2,
            is_only_choice=float(choices == 1),
            is_skip_word=float(not segment.word),
            fragment_lead=self._fragment_lead() if is_last else 0.0,
            share=self._share,
            clarity=self._clarity,
            is_adapted=self._is_adapted,
        )

    def _gap(self, start: int, end: int, score: float) -> Region:
        above = self._free[start : end + 1] - self._fillers[start : end + 1]
        last = int(np.argmax(above - np.minimum.accumulate(above)))
        first = int(np.argmin(above[: last + 1]))
        rise = float(above[last] - above[first]) / self._misfit
        features = GapFeatures(
            shortfall=math.asinh((self._free[end] - self._free[start] - score) / self._misfit / 10),
            rise=math.asinh(rise / 10),
            rise_rate=_rate(rise, self._seconds(last - first)),
            sound_length=math.log((self._seconds(last - first) + 0.03) / 0.2),
            length=math.log(self._seconds(end - start) / _USUAL_WORD),
            others_rate=self._others_rate(0.0, 0),
            share=self._share,
            clarity=self._clarity,
            is_adapted=self._is_adapted,
        )
        opening = max(start + first - self._frames(_MARGIN), start)
        closing = min(
            start + last + self._frames(_MARGIN), end, opening + self._frames(_LONGEST_SOUND)
        )
        return Region(
            segment=None,
            features=self._with_posteriors(features, start, end, ways=()),
            window=slice(opening, closing),
            score=self._fillers[closing] - self._fillers[opening],
            neighbours=(self._silence, self._silence),
        )

    def _with_posteriors(
        self,
        features: WordFeatures | GapFeatures,
        start: int,
        end: int,
        ways: Sequence[Pronunciation],
    ) -> NamedFeatures:
        if self._posteriors is None:
            return features._asdict()
        return features._asdict() | self._posteriors.features(start, end, ways)._asdict()

    def _shortfall(self, segment: Segment) -> float:
        return (_over(self._free, segment) - segment.acoustic_score) / self._misfit

    def _others_rate(self, own_shortfall: float, own_frames: int) -> float:
        seconds = self._seconds(self._spoken_frames - own_frames)
        return _rate(self._spoken_shortfall - own_shortfall, seconds + 5 * _PRIOR)

    def _lead(self, segment: Segment) -> float:
        """The phone loop makes different frames comparable."""
        reach = self._frames(_LEAD_REACH)
        first = max(segment.end - 1 - reach, 0)
        near = self._findings.boundaries[first : segment.end + reach]
        is_itself = [self._is_said_as(segment, each) for each in near["best_word"]]
        free = self._free[first + 1 :][: len(near)]
        other = np.max(np.where(is_itself, near["second"], near["best"]) - free)
        return float(segment.score_at_end - self._free[segment.end] - other) / self._misfit

    def _is_said_as(self, segment: Segment, number: int) -> bool:
        """A homophone is no rival."""
        word = self._findings.word_of(number)
        if not word or not segment.word:
            return word == segment.word
        return self._vocabulary.pronounce(word)[0] == self._ways(segment)[0]

    def _fragment_lead(self) -> float:
        fragment = self._findings.fragment
        if fragment is None or fragment is self._path:
            return 0.0
        return min(max((fragment.score - self._path.score) / self._misfit / 20 + 1, 0.0), 3.0)

    def _ways(self, segment: Segment) -> Sequence[Pronunciation]:
        vocabulary = self._vocabulary
        return vocabulary.pronounce(segment.word) if segment.word else vocabulary.skip_words.ways

    def _phone(self, segment: Segment, index: int) -> int:
        return self._silence if segment.word in ("", WILDCARD) else self._ways(segment)[0][index]

    def _frames(self, seconds: float) -> int:
        return round(seconds * self._frame_rate)

    def _seconds(self, frames: int) -> float:
        return frames / self._frame_rate


def _rate(amount: float, seconds: float) -> float:
    """Bounded, so that the fitted model is never asked far outside what it has seen."""
    return min(max(amount * _RATE_UNIT / (seconds + _PRIOR), -2.0), 6.0)


def _over(totals: Doubles, segment: Segment) -> float:
    return float(totals[segment.end] - totals[segment.start])
