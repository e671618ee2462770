"""Telling speech from silence by the level of each frame, in decibels from full scale."""

import numpy as np
from attrs import frozen
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Levels = NDArray[np.float32]
Mask = NDArray[np.bool_]

DIGITAL_SILENCE = -120.0  # well below the rounding noise of 16-bit samples
CLICK_SECONDS = 0.03  # a burst that raises no more frames than this is not speech
NOISE_QUANTILE = 0.1  # of the frames' levels: taken as the noise floor

# A recording is silent if its peak is both this close to its floor and this faint.
STEADY_RANGE = 4.0  # white noise spans about 1.5, and the most even of trimmed words about 8
FAINT_LEVEL = -50.0

# Speech, for statistics such as the cepstral mean.
SPEECH_SHARE = 0.5  # of the way from the floor to the peak

# Frames worth scoring. A word that is cut here is lost, so the threshold is far lower.
AUDIBLE_SHARE = 0.25  # of the way from the floor to the peak
AUDIBLE_ABOVE_FLOOR = 10.0  # always enough, however loud the peak is
AUDIBLE_BELOW_PEAK = 20.0  # always enough, because without pauses the floor is soft speech

MARGIN_SECONDS = 0.25  # on each side of both


@frozen(eq=False)
class Activity:
    """Masks over the frames. Both are all false if nothing but silence was heard."""

    loud: Mask  # surely speech
    speech: Mask  # that, or next to it
    audible: Mask  # possibly speech, or next to it; includes `speech`


@frozen(eq=False, kw_only=True)
class Contour:
    """How loud each frame is, beside the quietest and the loudest part of its recording."""

    frame_rate: float
    live: Mask  # not digital silence
    levels: Levels  # without clicks
    floor: float
    peak: float

    def level_at(self, share: float) -> float:
        """The level lies so far along the way from the floor to the peak."""
        return self.floor + share * (self.peak - self.floor)

    def near(self, level: float, seconds: float) -> Mask:
        """The live frames within so long of one that reaches the level."""
        return widen(self.levels >= level, round(seconds * self.frame_rate)) & self.live

    def activity(self) -> Activity:
        if self.peak - self.floor < STEADY_RANGE and self.peak < FAINT_LEVEL:
            nothing = np.zeros_like(self.live)
            return Activity(nothing, nothing, nothing)
        speech_level = self.level_at(SPEECH_SHARE)
        audible_level = min(
            self.level_at(AUDIBLE_SHARE),
            self.floor + AUDIBLE_ABOVE_FLOOR,
            self.peak - AUDIBLE_BELOW_PEAK,
        )
        # No model is trained on digital silence, so its scores would be arbitrary.
        return Activity(
            loud=self.near(speech_level, 0.0),
            speech=self.near(speech_level, MARGIN_SECONDS),
            audible=self.near(audible_level, MARGIN_SECONDS),
        )


def contour_of(
    levels: Levels,
    frame_rate: float,
    click_seconds: float = CLICK_SECONDS,
    live: Mask | None = None,
) -> Contour:
    """Levels of only some bands cannot show digital silence, so they come with `live`."""
    live = levels > DIGITAL_SILENCE if live is None else live
    if not live.any():
        quiet = DIGITAL_SILENCE
        return Contour(frame_rate=frame_rate, live=live, levels=levels, floor=quiet, peak=quiet)
    smooth = _running_median(levels, round(click_seconds * frame_rate))
    ordered = np.sort(levels[live])
    peak = float(smooth.max())
    floor = min(float(ordered[int(NOISE_QUANTILE * len(ordered))]), peak)
    return Contour(frame_rate=frame_rate, live=live, levels=smooth, floor=floor, peak=peak)


def _running_median(levels: Levels, reach: int) -> Levels:
    """The median of each frame and `reach` more on each side."""
    padded = np.pad(levels, reach, constant_values=levels.min())
    return np.sort(sliding_window_view(padded, 2 * reach + 1), axis=1)[:, reach]


def widen(mask: Mask, reach: int) -> Mask:
    """Mark every frame that is within `reach` of a marked one."""
    marked_before = np.concatenate([[0], np.cumsum(mask)])
    frames = np.arange(len(mask))
    starts = np.maximum(frames - reach, 0)
    ends = np.minimum(frames + reach + 1, len(mask))
    widened: Mask = marked_before[ends] > marked_before[starts]
    return widened


def frame_levels(samples: NDArray[np.float32], hop: int) -> Levels:
    """The frames have `hop` samples each. The last may be short."""
    slopes = np.diff(samples, prepend=samples[:1])  # these hold no offset, and little hum
    power = np.square(np.pad(slopes, (0, -len(slopes) % hop))).reshape(-1, hop).mean(axis=1)
    return np.asarray(10 * np.log10(power + 1e-20))


def audible_frames(samples: NDArray[np.float32], sample_rate: int, hop: int) -> NDArray[np.int32]:
    """The frames that are possibly speech, or next to it."""
    frame_rate = sample_rate / hop
    activity = contour_of(frame_levels(samples, hop), frame_rate).activity()
    # Digital silence beside speech is kept, or the words on both its sides would run together.
    beside_speech = widen(activity.loud, round(MARGIN_SECONDS * frame_rate))
    return np.flatnonzero(activity.audible | beside_speech).astype(np.int32)
