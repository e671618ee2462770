"""The part of hearing an utterance that all model families share."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from attrs import define

from decoder.acoustics.interface import (
    AcousticModel,
    Acoustics,
    AcousticStream,
    Features,
    Scorer,
)
from decoder.support.arrays import Floats, Ints

_CONTEXT_SECONDS = 1.5  # before the new audio of a window, for its means
_UNSETTLED_SECONDS = 0.06  # at the end of a window, where frames lack what follows them
_REHEARSAL_SAMPLES = 4_000


class OnlineFrontEnd(Protocol):
    """It gives the frames of an utterance while that is spoken, judged by the past alone."""

    @property
    def interval(self) -> float: ...

    def advance(self, samples: Floats) -> Acoustics:
        """The frames that it has not given yet, out of all the samples so far."""


class _Scoring(AcousticModel, Protocol):
    def scorer(self, columns: Ints) -> Scorer: ...


class FixedModel(_Scoring, Protocol):
    """A model that does not adapt itself to each utterance."""

    def features(self, samples: Floats) -> Features: ...


def analyse(model: AcousticModel, samples: Floats) -> Acoustics:
    """The frames of a whole utterance."""
    stream = model.open_stream()
    stream.feed(samples)
    return stream.finish()


def unadapted(model: _Scoring, features: Features) -> Acoustics:
    return Acoustics(features=features, units=model.units, tuning=model.tuning, scorer=model.scorer)


def picking_scorer(columns: Ints) -> Scorer:
    """It serves frames whose values are already the scores."""
    return lambda scores: np.take(scores, columns, axis=1)


def windowed_stream(model: FixedModel) -> AcousticStream:
    """It serves a cheap front end that can only analyse whole stretches of audio."""

    return BufferedStream(
        lambda whole: unadapted(model, model.features(whole)), _SlidingWindow(model)
    )


class BufferedStream:
    """An `AcousticStream` that keeps the samples, because its final analysis needs them all."""

    def __init__(
        self, analyse_whole: Callable[[Floats], Acoustics], online: OnlineFrontEnd
    ) -> None:
        self.interval = online.interval
        self._analyse = analyse_whole
        self._online = online
        self._buffer: Floats = np.empty(0, np.float32)
        self._length = 0

    @property
    def samples(self) -> Floats:
        return self._buffer[: self._length]

    def feed(self, samples: Floats) -> None:
        start, end = self._length, self._length + len(samples)
        if start == end:
            return
        if start == 0:
            self._buffer = samples  # a file is one feed, and need not be copied
        elif end > len(self._buffer):
            self._buffer = np.concatenate([self.samples, samples, np.empty(end, np.float32)])
        else:
            self._buffer[start:end] = samples
        self._length = end

    def advance(self) -> Acoustics:
        return self._online.advance(self.samples)

    def finish(self) -> Acoustics:
        return self._analyse(self.samples)


@define
class _SlidingWindow:
    """It analyses the new audio, with some before it, as if it were an utterance."""

    model: FixedModel
    interval: float = 0.32
    _next_frame: int = 0

    def advance(self, samples: Floats) -> Acoustics:
        frame_rate = self.model.frame_rate
        hop = self.model.sample_rate / frame_rate
        first = max(self._next_frame - round(_CONTEXT_SECONDS * frame_rate), 0)
        end = round(len(samples) / hop - _UNSETTLED_SECONDS * frame_rate)
        window = self.model.features(samples[round(first * hop) :])
        frames = window.frames + first
        is_new = (self._next_frame <= frames) & (frames < end)
        self._next_frame = max(self._next_frame, end)
        return unadapted(self.model, Features(window.vectors[is_new], frames[is_new]))


def rehearse(acoustic_stream: AcousticStream) -> None:
    """Hear a burst of noise and score it, which loads or compiles the kernels on the way."""
    burst = np.random.default_rng(0).uniform(-0.5, 0.5, _REHEARSAL_SAMPLES).astype(np.float32)
    acoustic_stream.feed(burst)
    acoustics = acoustic_stream.finish()
    if len(acoustics.features.frames):
        acoustics.scorer(np.zeros(1, np.int32))(acoustics.features.vectors)
