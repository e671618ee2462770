"""What a take is compared by: the stretch that holds its speech, and the cepstra of that."""

import functools

import numpy as np

from decoder.acoustics.enrolled.matcher import SAMPLE_RATE
from decoder.acoustics.filterbank import Filterbank, project
from decoder.audio import mel
from decoder.audio.speech import FAINT_LEVEL
from decoder.audio.voice_activity import SHORTEST_SPEECH_FRAMES, VoiceActivity, vad_frame_length
from decoder.support.arrays import Floats

FRAME_RATE = 100  # frames a second

_HOP = SAMPLE_RATE // FRAME_RATE
_WINDOW = 400  # samples
_FFT_SIZE = 512
_PRE_EMPHASIS = 0.97
_BANDS = 24
_LOWEST_HERTZ = 100.0
_HIGHEST_HERTZ = 3800.0  # so that audio recorded at 8 kHz matches audio recorded at 16 kHz
_BAND_FLOOR = 1e-4  # of the frame's mean band; deeper valleys hold only noise
NO_ENERGY = 1e-10  # gives digital silence a flat spectrum
CEPSTRA = 12  # without the zeroth, which is the level
_LIFTER = 22
_DELTA_REACH = 2  # frames on each side
_DELTA_WEIGHT = 2.0

_BELOW_PEAK = 40.0  # decibels; what is fainter is breath or echo
_CLEAR_OF_FLOOR = 20.0  # decibels; a threshold nearer the peak has taken soft speech for noise
_MARGIN_FRAMES = 2


def trim(samples: Floats) -> Floats:
    """The samples from the first speech to the last; none if there is no speech."""
    return samples[take_span(samples)]


def take_span(samples: Floats) -> slice:
    """Where `trim` cuts."""
    length = vad_frame_length(SAMPLE_RATE)
    frames = samples[: len(samples) // length * length].reshape(-1, length)
    switch = VoiceActivity()
    heard = [switch.step(frame) for frame in frames]
    levels = np.array([frame.level for frame in heard])
    if not heard or levels.max() <= min(heard[-1].threshold, FAINT_LEVEL):
        return slice(0, 0)

    # The threshold at the end has heard the whole take, so it serves for the start as well.
    peak = levels.max()
    threshold = np.clip(heard[-1].threshold, peak - _BELOW_PEAK, peak - _CLEAR_OF_FLOOR)
    held = np.flatnonzero(levels > threshold)
    first = max(held[0] + 1 - SHORTEST_SPEECH_FRAMES - _MARGIN_FRAMES, 0)
    return slice(int(first * length), int((held[-1] + 1 + _MARGIN_FRAMES) * length))


def cepstra(samples: Floats) -> Floats:
    """Liftered mel cepstra and their deltas [frame, value], for Euclidean distance.

    No mean is taken off, so a word has the same values alone and inside a sentence.
    """
    return cepstra_and_levels(samples)[0]


def cepstra_and_levels(samples: Floats) -> tuple[Floats, Floats]:
    """It also gives the level of each frame, in decibels from full scale."""
    energies = band_energies(samples)
    floors = _BAND_FLOOR * energies.mean(axis=1, keepdims=True) + NO_ENERGY
    statics = project(np.log(energies + floors), _liftered_cosines())
    vectors = np.hstack([statics, _DELTA_WEIGHT * deltas(statics)])
    return vectors, _filterbank().levels(energies)


def band_energies(samples: Floats) -> Floats:
    """The power in each mel band [frame, band]."""
    frame_count = max((len(samples) - _WINDOW) // _HOP + 1, min(len(samples), 1))
    return _filterbank().energies(samples, frame_count)


def deltas(values: Floats) -> Floats:
    """The slope of the line that fits each frame and its neighbours best."""
    frames = np.arange(len(values))
    offsets = range(-_DELTA_REACH, _DELTA_REACH + 1)
    slopes = np.zeros_like(values)
    for offset in offsets:
        slopes += offset * values.take(frames + offset, axis=0, mode="clip")
    slopes /= sum(offset**2 for offset in offsets)
    return slopes


@functools.cache
def _filterbank() -> Filterbank:
    corners = mel.band_corners(mel.HTK, _LOWEST_HERTZ, _HIGHEST_HERTZ, _BANDS)
    bins = np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE)
    triangles = mel.triangles(mel.HTK.mels(corners), mel.HTK.mels(bins))
    return Filterbank(np.hamming(_WINDOW), _HOP, triangles, _PRE_EMPHASIS, remove_dc=True)


@functools.cache
def _liftered_cosines() -> Floats:
    """[band, cepstrum]. The lifter, at most 1, keeps the tilt of the spectrum from dominating."""
    orders = np.arange(1, CEPSTRA + 1)
    cosines = np.cos(np.pi * np.outer(np.arange(_BANDS) + 0.5, orders) / _BANDS)
    lifter = 1 + _LIFTER / 2 * np.sin(np.pi * orders / _LIFTER)
    matrix: Floats = (np.sqrt(2 / _BANDS) * cosines * lifter / lifter.max()).astype(np.float32)
    return matrix
