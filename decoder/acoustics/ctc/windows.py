"""Running a network over an utterance in windows. It is costly, so silence is left out, and what
it has computed is kept as the utterance grows.
"""

from typing import Protocol

import numpy as np
from attrs import define, field, frozen

from decoder.acoustics.interface import Acoustics, AcousticStream
from decoder.acoustics.streams import BufferedStream
from decoder.audio.speech import audible_frames
from decoder.support.arrays import Floats, Ints


class FrameNetwork(Protocol):
    @property
    def sample_rate(self) -> int: ...

    @property
    def frame_rate(self) -> float: ...

    def score_frames(self, samples: Floats) -> Floats:
        """One row for each frame that the samples begin."""

    def acoustics_of(self, rows: Floats, frames: Ints, *, is_whole: bool) -> Acoustics: ...


@frozen(kw_only=True)
class _Reach:
    """How much a window takes in, in seconds."""

    before: float  # it hears so much again, as the context of what is new
    after: float  # rows so near to its end lack their context, and a later window replaces them
    longest: float = 12.0  # attention costs the square of the length


_FOLLOWING = _Reach(before=0.2, after=0.06)
_FINISHING = _Reach(before=1.5, after=0.7)
_INTERVAL = 0.8  # seconds of new audio, for which a window is worth its context and its padding


def network_stream(network: FrameNetwork) -> AcousticStream:
    """The rows for following lack the context that a result needs, so the two share none."""
    finishing = _Windows(network, _FINISHING)

    def analyse(samples: Floats) -> Acoustics:
        finishing.catch_up(samples)
        return network.acoustics_of(finishing.rows, finishing.frames, is_whole=True)

    return BufferedStream(analyse, _Windows(network, _FOLLOWING))


@define
class _Windows:
    """The network's rows for a growing utterance. A row is *settled* once it has had enough audio
    after it, and is then never computed again.
    """

    network: FrameNetwork
    reach: _Reach
    frames: Ints = field(factory=lambda: np.empty(0, np.int32))  # of each row, in the utterance
    rows: Floats = field(factory=lambda: np.empty((0, 0), np.float32))
    settled: int = 0  # so many of the rows
    interval: float = _INTERVAL
    _heard: int = 0  # samples

    def advance(self, samples: Floats) -> Acoustics:
        """The rows that these samples settle."""
        given = self.settled
        self.catch_up(samples)
        new = slice(given, self.settled)
        return self.network.acoustics_of(self.rows[new], self.frames[new], is_whole=False)

    def catch_up(self, samples: Floats) -> None:
        if len(samples) == self._heard:
            return
        self._heard = len(samples)
        audible = audible_frames(samples, self.network.sample_rate, self._hop)
        first_new = self.frames[self.settled - 1] + 1 if self.settled else 0
        self.frames = np.append(self.frames[: self.settled], audible[audible >= first_new])
        self.rows = self.rows[: self.settled]
        while len(self.rows) < len(self.frames):
            self._add_window(samples)

    def _add_window(self, samples: Floats) -> None:
        before, after, longest = (
            round(seconds * self.network.frame_rate)
            for seconds in (self.reach.before, self.reach.after, self.reach.longest)
        )
        first = max(self.settled - before, 0)
        frames = self.frames[first : first + longest]
        places = (frames[:, None] * self._hop + np.arange(self._hop)).ravel()
        new = self.network.score_frames(samples[places[places < len(samples)]])
        new = new[self.settled - first :]
        self.rows = np.concatenate([self.rows[: self.settled], new]) if self.settled else new
        # If silence follows the window, its last rows have all the context that they will get.
        is_closed = len(self.rows) == len(self.frames) and places[-1] + 1 < len(samples) - self._hop
        self.settled = len(self.rows) if is_closed else max(len(self.rows) - after, self.settled)

    @property
    def _hop(self) -> int:
        return round(self.network.sample_rate / self.network.frame_rate)
