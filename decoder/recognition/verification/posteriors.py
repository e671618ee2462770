"""Features of a region that only a model which gives probabilities of phones can offer.

A sum over a word hides one missing or foreign phone among many good ones, so these look at each.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decoder.acoustics.interface import Acoustics, Voicing
from decoder.audio.speech import NOISE_QUANTILE
from decoder.lexicon.protocol import Pronunciation
from decoder.recognition.verification.edits import EditFeatures, edit_features
from decoder.support.arrays import Floats


class PosteriorFeatures(NamedTuple):
    weakest_phone: float  # how improbable the word's least heard phone is, in its best frame
    mean_phone: float  # the same, over all its phones
    phone_count: float
    strongest_stray: float  # how far a phone that the word lacks rises above those that it has
    stray_seconds: float  # in which such phones are heard
    vagueness: float  # how unsure the model is of the likeliest phone, where it hears any
    vagueness_around: float  # the same in the whole utterance, which noise or an accent raises
    speech_share: float
    speech_seconds: float
    faintness: float  # beside the loudest speech of the utterance
    height: float  # above the noise, which can hide a phone that was said


class Posteriors:
    def __init__(self, scores: Floats, voicing: Voicing, blank: int, frame_rate: float) -> None:
        """`scores` are log probabilities [frame, phone]."""
        self._scores, self._blank = scores, blank
        self._phones = np.exp(scores)
        self._phones[:, blank] = 0
        self._sounding = self._phones.sum(axis=1)  # [frame]: the probability of any phone
        self._unsure = self._sounding - self._phones.max(axis=1)
        self._speech, self._levels = voicing.probabilities, voicing.levels
        self._loudest = self._level_in(slice(None))
        self._noise = float(np.quantile(voicing.levels, NOISE_QUANTILE))
        self._frame_rate = frame_rate
        self._vagueness = self._vagueness_in(slice(None))

    def features(self, start: int, end: int, ways: Sequence[Pronunciation]) -> PosteriorFeatures:
        """A gap has no `ways`, so every phone in it is a stray."""
        frames = slice(start, end)
        phones = self._phones[frames]
        way = list(self.way_heard(frames, ways))
        own = self._surprises(frames)[way] if way else np.zeros(1)
        strays = self._sounding[frames] - phones[:, list(set(way))].sum(axis=1)
        strongest = min(max(float(strays.max()), 1e-3), 1 - 1e-5)
        level = self._level_in(frames)
        return PosteriorFeatures(
            weakest_phone=math.log1p(max(own.max(), 0)),
            mean_phone=math.log1p(max(own.mean(), 0)),
            phone_count=math.log1p(len(way)) - 1,
            strongest_stray=math.log(strongest / (1 - strongest)) / 4,
            stray_seconds=math.log1p(max(50 * strays.sum() / self._frame_rate, 0)),
            vagueness=self._vagueness_in(frames),
            vagueness_around=self._vagueness,
            speech_share=float(self._speech[frames].mean()),
            speech_seconds=math.log1p(10 * self._speech[frames].sum() / self._frame_rate),
            faintness=min(self._loudest - level, 30) / 10,
            height=min(max(level - self._noise, 0), 30) / 10,
        )

    def way_heard(self, frames: slice, ways: Sequence[Pronunciation]) -> Pronunciation:
        if len(ways) == 1:
            return ways[0]
        surprises = self._surprises(frames)
        return min(ways, key=lambda each: surprises[list(each)].sum(), default=())

    def edits(
        self,
        frames: slice,
        phones: tuple[Pronunciation, Pronunciation, Pronunciation],
        others: Sequence[Pronunciation],
    ) -> EditFeatures:
        return edit_features(self._scores[frames], self._blank, phones, others)

    def _surprises(self, frames: slice) -> Floats:
        """[phone]: how improbable each is in its best frame."""
        return np.asarray(-np.log(self._phones[frames].max(axis=0) + 1e-9))

    def _level_in(self, frames: slice) -> float:
        """The highest, among the frames that are most like speech."""
        speech = self._speech[frames]
        return float(self._levels[frames][speech >= speech.max() / 2].max())

    def _vagueness_in(self, frames: slice) -> float:
        return 4 * float(self._unsure[frames].sum() / (self._sounding[frames].sum() + 0.5))


def posteriors_of(acoustics: Acoustics, frame_rate: float) -> Posteriors | None:
    features, units = acoustics.features, acoustics.units
    if features.voicing is None:
        return None
    scores = features.vectors[:, : len(units.phones)]
    return Posteriors(scores, features.voicing, units.silence, frame_rate)
