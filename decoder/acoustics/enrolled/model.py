"""Enrolled takes as an acoustic model, so that the cell search decodes connected speech."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from decoder.acoustics.enrolled.blending import blended
from decoder.acoustics.enrolled.features import CEPSTRA, FRAME_RATE, cepstra_and_levels
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.acoustics.enrolled.spread import patterns_of
from decoder.acoustics.enrolled.units import (
    ANY_SOUND_COLUMN,
    FIRST_FRAME_COLUMN,
    LEAST_FRAMES,
    PAUSE_COLUMN,
    phones_of,
    template_units,
)
from decoder.acoustics.interface import AcousticStream, Features, Scorer, Tuning
from decoder.acoustics.streams import (
    rehearse,
    windowed_stream,
)
from decoder.audio.speech import contour_of
from decoder.errors import ModelError
from decoder.lexicon.protocol import Advice, Pronunciation
from decoder.support.arrays import Floats, Ints
from decoder.support.compiled import inline, kernel

_FOREIGN_DISTANCE = 2.4  # speech that is further from every template counts against a sentence
_LEAST_SCORE_SCALE = 0.7
_SCORE_SCALE_OF_ONE_TAKE = (
    0.3  # on top of that; the more takes a word has, the closer the best one is
)

# A frame is quiet if it is this far below the peak, or near a floor that is clear of the peak.
_QUIET_BELOW_PEAK = 40.0  # decibels
_QUIET_ABOVE_FLOOR = 3.0
_LEAST_BELOW_PEAK = 20.0
_FLOOR_QUANTILE = 0.03  # low, because without pauses a whole soft word may lie just above it
_PAUSE_COST_PER_DECIBEL = 0.4  # above quiet
_SURELY_NO_PAUSE = 2.0  # a cost

_CHANNEL_FRAMES = 100  # at most, from which the channel is estimated
_CHANNEL_PRIOR = 15  # frames that count as showing no shift
_CHANNEL_ROUNDS = 2


class TemplateModel:
    """Each take is one way to say its word. A frame scores minus its distance from a take's."""

    sample_rate = SAMPLE_RATE
    frame_rate = FRAME_RATE
    dictionary = None
    language = None

    def __init__(self, takes: Sequence[Take], name: str = "voice") -> None:
        if not takes:
            raise ModelError(f"{name}: this voice has no words. Add some with `decoder enroll`.")
        self.name = name
        self.takes = tuple(takes)
        self.tuning = _tuning(takes_per_word=len(takes) / len(self.words))
        self._templates: dict[str, list[Floats]] = {}
        for phrase, patterns in patterns_of(keyed(takes)).items():
            words = phrase.split()
            for blend in blended(list(patterns.values())):
                for word, template in zip(words, _share_out(blend, words), strict=True):
                    self._templates.setdefault(word, []).append(template)
        self._pronunciations: dict[str, list[Pronunciation]] = {}
        templates: list[Floats] = []
        for word, own in self._templates.items():
            self._pronunciations[word] = [
                phones_of(len(templates) + number) for number in range(len(own))
            ]
            templates += own
        self.units = template_units([len(template) for template in templates])
        self._frames = np.ascontiguousarray(np.concatenate(templates).T)

    @property
    def calibration(self) -> Path:
        return Path(__file__).with_name("calibration.json")

    @property
    def words(self) -> list[str]:
        return sorted({take.word for take in self.takes})

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        return self._pronunciations.get(word_key(word), ())

    def templates_of(self, word: str) -> Sequence[Floats]:
        return self._templates.get(word_key(word), ())

    def advise(self, unknown: Sequence[str]) -> Advice:
        return Advice(
            "Check the spelling, or record what is missing with `decoder enroll`. "
            f"Enrolled in {self.name}: {', '.join(self.words)}",
            dictionary_helps=False,
        )

    def prepare(self) -> None:
        rehearse(self.open_stream())

    def open_stream(self) -> AcousticStream:
        return windowed_stream(self)

    def features(self, samples: Floats) -> Features:
        """The cepstra of each frame in the voice's channel, and then its cost as a pause."""
        vectors, levels = cepstra_and_levels(samples)
        frames = np.flatnonzero(contour_of(levels, FRAME_RATE).activity().audible).astype(np.int32)
        vectors, pause_costs = vectors[frames], _pause_costs(levels[frames])
        vectors[:, :CEPSTRA] -= self._channel(vectors[pause_costs > _SURELY_NO_PAUSE])
        return Features(np.column_stack([vectors, pause_costs]), frames)

    def _channel(self, speech: Floats) -> Floats:
        """Another microphone or place shifts all cepstra alike, away from their nearest templates.

        The mean of the utterance would not do, since that of one word is mostly its vowel.
        """
        speech = speech[:: len(speech) // _CHANNEL_FRAMES + 1]
        shift = np.zeros(speech.shape[1], np.float32)
        for _ in range(_CHANNEL_ROUNDS):
            nearest = self._closeness(speech - shift)[:, FIRST_FRAME_COLUMN:].argmax(axis=1)
            gaps = (speech - self._frames[:, nearest].T)[:, :CEPSTRA]
            shift[:CEPSTRA] = gaps.sum(axis=0) / (len(speech) + _CHANNEL_PRIOR)
        return shift[:CEPSTRA]

    def scorer(self, columns: Ints) -> Scorer:
        return lambda vectors: np.take(self._scores(vectors), columns, axis=1)

    def _closeness(self, vectors: Floats) -> Floats:
        """The score matrix, with only the columns of the templates filled in."""
        scores = np.empty((len(vectors), FIRST_FRAME_COLUMN + self._frames.shape[1]), np.float32)
        _score_frames(np.ascontiguousarray(vectors), self._frames, scores)
        return scores

    def _scores(self, vectors: Floats) -> Floats:
        scores = self._closeness(vectors)
        nearest = scores[:, FIRST_FRAME_COLUMN:].max(axis=1)
        pause_costs = vectors[:, -1]
        # No template fits a quiet frame better than a pause does, whatever the background is.
        scores[:, PAUSE_COLUMN] = nearest - pause_costs
        # A quiet frame costs nothing as a pause, and so it is never foreign.
        foreignness = np.clip(-nearest - _FOREIGN_DISTANCE, 0, pause_costs)
        scores[:, ANY_SOUND_COLUMN] = nearest + foreignness
        return scores


def _tuning(takes_per_word: float) -> Tuning:
    """A unit of distance between cepstra counts as one nat."""
    return Tuning(
        beam=60.0,
        word_weight=3.0,
        pause_cost=0.0,
        noise_cost=0.0,
        score_scale=_LEAST_SCORE_SCALE + _SCORE_SCALE_OF_ONE_TAKE / takes_per_word,
        rescoring_weight=10.0,  # a guess
    )


def word_key(text: str) -> str:
    return unicodedata.normalize("NFC", text.casefold())


def keyed(takes: Sequence[Take]) -> list[Take]:
    return [Take(word_key(take.word), take.samples) for take in takes]


def _share_out(vectors: Floats, words: Sequence[str]) -> list[Floats]:
    """Cut a phrase into a template for each word, by its letters, since grammars deal in words.

    The cuts need not be right: played in turn, the parts are the whole take again.
    """
    letters = np.cumsum([len(word) for word in words])
    spare = max(len(vectors) - LEAST_FRAMES * len(words), 0)
    ends = LEAST_FRAMES * np.arange(1, len(words) + 1) + spare * letters // letters[-1]
    padded = vectors.take(np.arange(ends[-1]), axis=0, mode="clip")
    return np.split(padded, ends[:-1])


def _pause_costs(levels: Floats) -> Floats:
    if len(levels) == 0:
        return levels
    peak, floor = levels.max(), np.quantile(levels, _FLOOR_QUANTILE)
    quiet = np.clip(floor + _QUIET_ABOVE_FLOOR, peak - _QUIET_BELOW_PEAK, peak - _LEAST_BELOW_PEAK)
    costs: Floats = (_PAUSE_COST_PER_DECIBEL * np.maximum(levels - quiet, 0)).astype(np.float32)
    return costs


@kernel
def _score_frames(vectors: Floats, template_frames: Floats, scores: Floats) -> None:
    """`template_frames` is [value, frame], so that the innermost loops run along memory."""
    for frame in range(len(vectors)):
        row = scores[frame, FIRST_FRAME_COLUMN:]
        row[:] = 0
        for value in range(len(template_frames)):
            _add_squared_differences(vectors[frame, value], template_frames[value], row)
        for column in range(len(row)):
            row[column] = -np.sqrt(row[column])


@inline
def _add_squared_differences(value: np.float32, others: Floats, totals: Floats) -> None:
    for index in range(len(totals)):
        difference = value - others[index]
        totals[index] += difference * difference
