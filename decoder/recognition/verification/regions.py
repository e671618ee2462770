"""A path cut into its words and the gaps between them, with the features that the search left.

Scores are counted in the model's `Tuning.score_scale` and lengths in seconds, so a feature means
the same at any frame rate. Every feature is scaled to lie near 0 and 1.
"""

import enum
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from decoder.grammar import WordSet
from decoder.grammar.rules import WILDCARD
from decoder.lexicon.protocol import Pronunciation
from decoder.recognition.searcher import SearchResult
from decoder.recognition.verification.calibration import NamedFeatures
from decoder.recognition.verification.posteriors import posteriors_of
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path, Segment
from decoder.support.arrays import Doubles
from decoder.support.odds import logistic

# In seconds.
RATE_UNIT = 0.01  # a rate is an amount for each such time
_PRIOR = 0.1  # added to a length before it divides, since a short region varies widely
_SHORTEST_GAP = 0.02  # a neural model can mark a whole short word in so little
_LEAD_REACH = 0.06  # by which another word may end earlier or later
_MARGIN = 0.15  # of a gap, that may belong to what was really said beside it
_LONGEST_SOUND = 0.8  # of a gap, that rivals try; it is enough to find one word
_USUAL_WORD = 0.3
_USUAL_PHONE = 0.1

_FLAT_SHARE = 0.05  # of a rise, at each of its ends
_MANY_CHOICES = 20
_MOST_INSERTED = 40  # words of a category; in a longer list, some word fits by chance


class WordFeatures(NamedTuple):
    shortfall: float  # behind the free loop of phones
    shortfall_rate: float  # the same, as a rate
    others_rate: float  # of the other words: a speaker may suit the model badly throughout
    gain_rate: float  # over silence and noise
    length: float
    pace: float  # the time that a phone takes
    odd_pace: float
    uneven_pace: float  # beside the other words
    lead: float  # over the best other word that ended near it
    choices: float  # how many words the grammar allows in its place
    is_only_choice: float
    is_skip_word: float
    is_repeated: float  # one long word is easily taken for two of the same
    fragment_lead: float  # for the last word: how near a path came that is no whole sentence
    fragment_wins: float


class GapFeatures(NamedTuple):
    shortfall: float
    rise: float  # of the phone loop over silence and noise, in the gap's most speech-like sound
    rise_rate: float
    sound_length: float
    length: float
    others_rate: float


class PathFeatures(NamedTuple):
    """Every region has these too."""

    share: float  # that one word has of the path's words
    clarity: float  # how far all the words stand out from silence and noise
    is_adapted: float  # whether the model was moved to noise or to a room
    lacks_treble: float  # whether the model listens to frequencies that a telephone has removed


class Claim(enum.Enum):
    """What a path says of some frames."""

    WORD = enum.auto()  # of the sentence
    SKIP_WORD = enum.auto()
    PAUSE = enum.auto()  # silence or noise
    ANY_SPEECH = enum.auto()  # a wildcard


@frozen(eq=False, kw_only=True)
class Region:
    claim: Claim
    segment: Segment | None = None  # a pause has none
    features: NamedFeatures
    frames: slice  # of the word, or of the sound in a pause that is most like speech
    window: slice  # the frames that rivals may explain otherwise
    score: float  # of the path over that window, in nats
    ways: Sequence[Pronunciation] = ()  # to say the word
    neighbours: tuple[int, int]  # the phones on both sides of the window


def regions_of(path: Path, search_result: SearchResult, vocabulary: Vocabulary) -> list[Region]:
    """The words, pauses and wildcards of a path, in spoken order. It must have a word."""
    cutter = _Cutter(path, search_result, vocabulary)
    regions = [*cutter.words(), *cutter.pauses(), *cutter.wildcards()]
    return sorted(regions, key=lambda each: each.frames.start)


class _Cutter:
    def __init__(self, path: Path, search_result: SearchResult, vocabulary: Vocabulary) -> None:
        scores = search_result.scores
        self._path, self._findings, self._vocabulary = path, search_result, vocabulary
        self._free, self._fillers = scores.free, scores.fillers
        self._score_scale = scores.acoustics.tuning.score_scale
        self._frame_rate = vocabulary.model.frame_rate
        self._posteriors = posteriors_of(scores.acoustics, self._frame_rate)
        self._silence = vocabulary.model.units.silence
        self._segments = sorted(path.segments + path.skipped, key=lambda each: each.start)

        spoken = [each for each in self._segments if each.word != WILDCARD]
        self._spoken_frames = sum(each.frames for each in spoken)
        self._spoken_shortfall = sum(map(self._shortfall, spoken))
        self._paces = {each: self._pace(each) for each in spoken if each.word}
        self._total_pace = sum(self._paces.values())
        rise = sum(_over(self._free, each) - _over(self._fillers, each) for each in self._segments)
        frames = sum(each.frames for each in self._segments)
        self._of_path = PathFeatures(
            share=1 / max(len(spoken), 1),
            clarity=math.asinh(rise / self._score_scale * RATE_UNIT / self._seconds(frames)),
            is_adapted=float(scores.acoustics.units is not vocabulary.model.units),
            lacks_treble=float(scores.acoustics.lacks_treble),
        )

    def words(self) -> Iterator[Region]:
        allowed = self._vocabulary.choices(self._path.words)
        choices = dict(zip(self._path.segments, allowed, strict=True))
        margin = self._frames(_MARGIN)
        padded = [None, *self._segments, None]
        for before, segment, after in zip(padded, self._segments, padded[2:], strict=False):
            if segment.word == WILDCARD:
                continue
            start = max(segment.start - margin, before.end if before else 0)
            end = min(segment.end + margin, after.start if after else len(self._free) - 1)
            margins = self._fillers[end] - self._fillers[start] - _over(self._fillers, segment)
            is_repeated = any(each and each.word == segment.word for each in (before, after))
            word_sets = choices.get(segment, ())
            count = sum(len(each.words) for each in word_sets) or _MANY_CHOICES
            own = self._word_features(segment, count, is_repeated)
            features = self._named(own, segment.start, segment.end, self._ways(segment))
            yield Region(
                claim=Claim.WORD if segment.word else Claim.SKIP_WORD,
                segment=segment,
                features={**features, **self._edits(before, segment, after, word_sets)},
                frames=slice(segment.start, segment.end),
                window=slice(start, end),
                score=segment.acoustic_score + margins,
                ways=self._ways(segment),
                neighbours=(
                    self._phone(before, -1) if before and before.end == start else self._silence,
                    self._phone(after, 0) if after and after.start == end else self._silence,
                ),
            )

    def pauses(self) -> Iterator[Region]:
        edges = [(0, 0.0)]  # frames, with the path's acoustic score up to them
        for each in self._segments:
            edges.append((each.start, each.acoustic_before))
            edges.append((each.end, each.acoustic_before + each.acoustic_score))
        edges.append((len(self._free) - 1, self._path.acoustic_score))
        for (start, before), (end, after) in itertools.islice(
            itertools.pairwise(edges), 0, None, 2
        ):
            if self._seconds(end - start) >= _SHORTEST_GAP:
                yield self._pause(start, end, after - before)

    def wildcards(self) -> Iterator[Region]:
        """A wildcard is judged by whether it holds speech, so it gets the features of a pause."""
        for each in self._segments:
            if each.word == WILDCARD:
                pause = self._pause(each.start, each.end, _over(self._fillers, each))
                frames = slice(each.start, each.end)
                yield evolve(pause, claim=Claim.ANY_SPEECH, segment=each, frames=frames)

    def _word_features(self, segment: Segment, choices: int, is_repeated: bool) -> WordFeatures:
        shortfall, seconds = self._shortfall(segment), self._seconds(segment.frames)
        gain = (segment.acoustic_score - _over(self._fillers, segment)) / self._score_scale
        pace = self._paces.get(segment, 0.0)
        others_pace = (self._total_pace - pace) / max(len(self._paces), 1)
        is_last = segment is self._path.segments[-1]
        fragment_lead = self._fragment_lead() if is_last else -math.inf
        return WordFeatures(
            shortfall=math.asinh(shortfall / 10),
            shortfall_rate=_rate(shortfall, seconds),
            others_rate=self._others_rate(shortfall, segment.frames),
            gain_rate=math.asinh(_rate(gain, seconds)),
            length=math.log(seconds / _USUAL_WORD),
            pace=pace,
            odd_pace=pace**2,
            uneven_pace=min((pace - others_pace) ** 2, 2.0),
            lead=min(max(self._lead(segment), -20), 40) / 20,
            choices=math.log(min(choices, _MANY_CHOICES)) / 2,
            is_only_choice=float(choices == 1),
            is_skip_word=float(not segment.word),
            is_repeated=float(is_repeated),
            fragment_lead=min(max(fragment_lead / 20 + 1, 0.0), 3.0),
            fragment_wins=logistic(fragment_lead / 2),
        )

    def _pause(self, start: int, end: int, score: float) -> Region:
        first, last, rise = _strongest_rise(
            self._free[start : end + 1] - self._fillers[start : end + 1]
        )
        rise /= self._score_scale
        features = GapFeatures(
            shortfall=math.asinh(
                (self._free[end] - self._free[start] - score) / self._score_scale / 10
            ),
            rise=math.asinh(rise / 10),
            rise_rate=_rate(rise, self._seconds(last - first)),
            sound_length=math.log((self._seconds(last - first) + 0.03) / 0.2),
            length=math.log(self._seconds(end - start) / _USUAL_WORD),
            others_rate=self._others_rate(0.0, 0),
        )
        opening = max(start + first - self._frames(_MARGIN), start)
        closing = min(
            start + last + self._frames(_MARGIN), end, opening + self._frames(_LONGEST_SOUND)
        )
        return Region(
            claim=Claim.PAUSE,
            features=self._named(features, start, end, ways=()),
            frames=slice(start + first, start + last),
            window=slice(opening, closing),
            score=self._fillers[closing] - self._fillers[opening],
            neighbours=(self._silence, self._silence),
        )

    def _named(
        self, own: WordFeatures | GapFeatures, start: int, end: int, ways: Sequence[Pronunciation]
    ) -> NamedFeatures:
        posteriors = (
            self._posteriors.features(start, end, ways)._asdict() if self._posteriors else {}
        )
        return own._asdict() | self._of_path._asdict() | posteriors

    def _edits(
        self,
        before: Segment | None,
        segment: Segment,
        after: Segment | None,
        word_sets: Sequence[WordSet],
    ) -> NamedFeatures:
        """Whether the sound fits better without this word, or with one of `word_sets` beside it."""
        posteriors = self._posteriors
        if posteriors is None:
            return {}

        def phones_of(each: Segment | None) -> Pronunciation:
            if each is None or each.word == WILDCARD:
                return ()
            return posteriors.way_heard(slice(each.start, each.end), self._ways(each))

        start, end = 0, len(self._free) - 1
        if before:
            start = before.end if before.word == WILDCARD else before.start
        if after:
            end = after.start if after.word == WILDCARD else after.end
        short_sets = (each for each in word_sets if len(each.words) <= _MOST_INSERTED)
        words = {word for each in short_sets for word in each.words} - {WILDCARD}
        others = [way for word in words for way in self._vocabulary.pronounce(word)]
        phones = (phones_of(before), phones_of(segment), phones_of(after))
        return posteriors.edits(slice(start, end), phones, others)._asdict()

    def _pace(self, segment: Segment) -> float:
        return math.log(self._seconds(segment.frames) / len(self._ways(segment)[0]) / _USUAL_PHONE)

    def _shortfall(self, segment: Segment) -> float:
        return (_over(self._free, segment) - segment.acoustic_score) / self._score_scale

    def _others_rate(self, own_shortfall: float, own_frames: int) -> float:
        seconds = self._seconds(self._spoken_frames - own_frames)
        return _rate(self._spoken_shortfall - own_shortfall, seconds + 5 * _PRIOR)

    def _lead(self, segment: Segment) -> float:
        """How far the word was ahead of the best other word that ended at about the same time.

        Scores at different frames cannot be compared, so each is taken relative to the free loop.
        """
        reach = self._frames(_LEAD_REACH)
        first = max(segment.end - 1 - reach, 0)
        near = self._findings.boundaries[first : segment.end + reach]
        is_itself = [self._is_said_as(segment, each) for each in near["best_word"]]
        free = self._free[first + 1 :][: len(near)]
        other = np.max(np.where(is_itself, near["second"], near["best"]) - free)
        return float(segment.score_at_end - self._free[segment.end] - other) / self._score_scale

    def _is_said_as(self, segment: Segment, number: int) -> bool:
        """Whether the word with this number sounds the same, and so is no rival."""
        word = self._findings.word_of(number)
        if not word or not segment.word:
            return word == segment.word
        return self._vocabulary.pronounce(word)[0] == self._ways(segment)[0]

    def _fragment_lead(self) -> float:
        fragment = self._findings.fragment
        if fragment is None or fragment is self._path:
            return -math.inf
        return (fragment.score - self._path.score) / self._score_scale

    def _ways(self, segment: Segment) -> Sequence[Pronunciation]:
        vocabulary = self._vocabulary
        return vocabulary.pronounce(segment.word) if segment.word else vocabulary.skip_words.ways

    def _phone(self, segment: Segment, index: int) -> int:
        return self._silence if segment.word in ("", WILDCARD) else self._ways(segment)[0][index]

    def _frames(self, seconds: float) -> int:
        return round(seconds * self._frame_rate)

    def _seconds(self, frames: int) -> float:
        return frames / self._frame_rate


def _strongest_rise(totals: Doubles) -> tuple[int, int, float]:
    """The stretch over which a running total gains most: its start, its end and the gain."""
    top = int(np.argmax(totals - np.minimum.accumulate(totals)))
    bottom = int(np.argmin(totals[: top + 1]))
    gains = totals[bottom : top + 1] - totals[bottom]
    rise = float(gains[-1])
    if rise <= 0:
        return 0, 1, 0.0
    first = int(np.argmax(gains > _FLAT_SHARE * rise)) - 1
    last = int(np.argmax(gains >= (1 - _FLAT_SHARE) * rise))
    return bottom + first, bottom + last, rise


def _rate(amount: float, seconds: float) -> float:
    """An amount per unit of time, clipped to the range on which the confidence was fitted."""
    return min(max(amount * RATE_UNIT / (seconds + _PRIOR), -2.0), 6.0)


def _over(totals: Doubles, segment: Segment) -> float:
    return float(totals[segment.end] - totals[segment.start])
