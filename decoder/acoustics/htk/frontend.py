"""HTK's features as Julius computes them: mel cepstra and energy, with their slopes."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from decoder.acoustics.filterbank import FULL_SCALE, project
from decoder.acoustics.htk.settings import Kind, Qualifier, Settings
from decoder.acoustics.interface import NO_FEATURES, Features
from decoder.audio import mel
from decoder.audio.speech import DIGITAL_SILENCE, contour_of
from decoder.support.arrays import Floats

_BLOCK = 128  # frames transformed at once; their spectra stay in the cache
_NO_ENERGY = 1e-10  # keeps the logarithm of digital silence finite
# Models learn from whole utterances, with the pauses around them in the mean. A recording with
# this share of audible frames is like those. In others the silence would swamp the mean.
_MOSTLY_SPEECH = 0.6
# Decibels. A model without absolute energy takes the faintest hiss for a fricative.
_FAINT_BELOW_PEAK = 35.0


class FrontEnd:
    """Turns one utterance into features. It keeps nothing from one utterance for the next.

    `Filterbank` cannot serve here: HTK emphasises each frame by itself, and sums magnitudes.
    """

    def __init__(self, kind: Kind, cepstrum_count: int, settings: Settings) -> None:
        self._kind = kind
        self._settings = settings
        self._window = np.hamming(settings.window_size).astype(np.float32)
        self._fft_size = 1 << (settings.window_size - 1).bit_length()
        self._filters = _mel_filters(settings, self._fft_size)
        orders = [*range(1, cepstrum_count + 1)]
        if Qualifier.ZEROTH_CEPSTRUM in kind:
            orders.append(0)
        self._cosines = _cosine_matrix(orders, settings)
        self.sample_rate = settings.sample_rate
        self.frame_rate = settings.sample_rate / settings.hop

    def features(self, samples: Floats) -> Features:
        if len(samples) < self._settings.window_size:
            return NO_FEATURES
        frames = sliding_window_view(samples, self._settings.window_size)[:: self._settings.hop]
        blocks = [self._analyse(frames[at : at + _BLOCK]) for at in range(0, len(frames), _BLOCK)]
        cepstra, energies, levels = map(np.concatenate, zip(*blocks, strict=True))

        activity = contour_of(levels, self.frame_rate).activity()
        if not activity.speech.any():
            return NO_FEATURES
        live = levels > DIGITAL_SILENCE
        is_mostly_speech = activity.audible.sum() >= _MOSTLY_SPEECH * live.sum()
        kept = np.flatnonzero(live if is_mostly_speech else activity.audible)
        faint = np.flatnonzero(levels[kept] < levels.max() - _FAINT_BELOW_PEAK).astype(np.int32)
        return Features(self._vectors(cepstra[kept], energies[kept]), kept.astype(np.int32), faint)

    def _analyse(self, frames: Floats) -> tuple[Floats, Floats, Floats]:
        """Each frame's cepstra, its log energy, and its level in decibels from full scale."""
        settings = self._settings
        raw = np.asarray(frames * FULL_SCALE, np.float32)
        if settings.remove_dc:
            raw -= raw.mean(axis=1, keepdims=True)
        previous = np.hstack([raw[:, :1], raw[:, :-1]])
        windowed = (raw - np.float32(settings.pre_emphasis) * previous) * self._window

        # With the default scaling, numpy would transform float32 in double precision.
        spectra = np.abs(np.fft.rfft(windowed, self._fft_size, norm="ortho"))
        spectra *= math.sqrt(self._fft_size)
        bands = project(spectra**2 if settings.use_power else spectra, self._filters)
        cepstra = project(np.log(np.maximum(bands, 1)), self._cosines)

        energies = _energies(windowed)
        levels = 10 * np.log10(energies / np.sum((FULL_SCALE * self._window) ** 2))
        return cepstra, np.log(_energies(raw) if settings.raw_energy else energies), levels

    def _vectors(self, cepstra: Floats, energies: Floats) -> Floats:
        kind, settings = self._kind, self._settings
        statics = cepstra
        if Qualifier.ZERO_MEAN in kind:
            statics -= statics.mean(axis=0, dtype=np.float64)
        if Qualifier.ENERGY in kind:
            if settings.normalise_energy:
                energies = _normalised(energies, settings)
            statics = np.column_stack([statics, energies])
        parts = [statics[:, :-1] if Qualifier.NO_STATIC_ENERGY in kind else statics]
        if Qualifier.DELTAS in kind:
            parts.append(_slopes(statics, settings.delta_reach))
        if Qualifier.ACCELERATIONS in kind:
            parts.append(_slopes(parts[-1], settings.acceleration_reach))
        return np.hstack(parts)


def _energies(frames: Floats) -> Floats:
    energies: Floats = np.einsum("fs,fs->f", frames, frames) + _NO_ENERGY
    return energies


def _normalised(log_energies: Floats, settings: Settings) -> Floats:
    """The peak is at 1, and nothing is below the silence floor."""
    deepest = settings.silence_floor * math.log(10) / 10
    depths: Floats = np.minimum(log_energies.max() - log_energies, deepest)
    return 1 - settings.energy_scale * depths


def _slopes(values: Floats, reach: int) -> Floats:
    """The regression over `reach` frames on each side, with the first and last repeated."""
    padded = np.pad(values, ((reach, reach), (0, 0)), mode="edge")
    offsets = np.arange(-reach, reach + 1, dtype=np.float32)
    windows = sliding_window_view(padded, len(offsets), axis=0)
    slopes: Floats = np.einsum("fvo,o->fv", windows, offsets / np.sum(offsets**2))
    return slopes


def _mel_filters(settings: Settings, fft_size: int) -> Floats:
    """Triangles [bin, channel], which are straight and evenly spaced in mel."""
    frequencies = np.linspace(0, settings.sample_rate / 2, fft_size // 2 + 1)
    corners = mel.band_corners(mel.HTK, *settings.band, settings.channels)
    filters = mel.triangles(mel.HTK.mels(corners), mel.HTK.mels(frequencies)).T.copy()
    # HTK leaves out the bin that is nearest to each end of the band.
    half_bin = frequencies[1] / 2
    lowest, highest = settings.band
    filters[(frequencies <= lowest + half_bin) | (frequencies > highest - half_bin)] = 0
    return np.asarray(filters, np.float32)


def _cosine_matrix(orders: list[int], settings: Settings) -> Floats:
    """The cosine transform and the lifter in one matrix [channel, coefficient]."""
    channels = settings.channels
    angles = np.pi * np.outer(np.arange(channels) + 0.5, orders) / channels
    matrix = np.sqrt(2 / channels) * np.cos(angles)
    if settings.lifter > 0:
        matrix *= 1 + settings.lifter / 2 * np.sin(np.pi * np.array(orders) / settings.lifter)
    return np.asarray(matrix, np.float32)
