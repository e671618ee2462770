"""Sphinx's features: mel cepstra less their mean, with first and second differences."""

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.filterbank import Filterbank, project
from decoder.acoustics.interface import Features, Floats
from decoder.acoustics.sphinx.noise import remove_noise
from decoder.acoustics.sphinx.settings import Settings
from decoder.audio.speech import find_speech

_ENERGY_OFFSET = 1e-4  # keeps the logarithm finite
_DIFFERENCE_REACH = 3  # frames on each side that a second difference reads


class FrontEnd:
    """Turns one utterance into features. It keeps nothing from one utterance for the next."""

    def __init__(self, settings: Settings, transform: Floats | None = None) -> None:
        """`transform` is the model's LDA matrix [output, input], if it has one."""
        self._settings = settings
        self._transform = transform
        self._cosines = _cosine_matrix(settings)
        self._filterbank = Filterbank(
            window=np.hamming(settings.window_size),
            hop=settings.hop,
            filters=_mel_filters(settings),
            pre_emphasis=settings.alpha,
            remove_dc=settings.remove_dc,
        )
        self.sample_rate = settings.samprate
        self.frame_rate = settings.samprate / settings.hop
        self.frame_size = 3 * settings.ncep if transform is None else len(transform)

    def features(self, samples: Floats) -> Features:
        cepstra, levels = self.analyse(samples)
        activity = find_speech(levels, self.frame_rate)
        frames = np.flatnonzero(activity.audible).astype(np.int32)
        if not activity.speech.any():
            return Features(np.empty((0, self.frame_size), np.float32), frames[:0])
        # Models trained with a running mean get the utterance's too: it is what theirs tends to.
        if self._settings.cmn != "none":
            cepstra -= cepstra[activity.speech].mean(axis=0, dtype=np.float64)
            if self._settings.varnorm:
                deviations = cepstra[activity.speech].std(axis=0)
                cepstra /= np.where(deviations > 0, deviations, 1)
        vectors = _with_differences(cepstra)[frames]
        if self._transform is not None:
            vectors = project(vectors, self._transform.T)
        return Features(vectors, frames)

    def analyse(self, samples: Floats) -> tuple[Floats, Floats]:
        """Cepstra [frame, coefficient] before normalisation, and each frame's level in decibels."""
        energies = self._filterbank.energies(samples, self._count_frames(len(samples)))
        levels = self._filterbank.levels(energies)
        if self._settings.remove_noise:
            remove_noise(energies)
        return project(np.log(energies + _ENERGY_OFFSET), self._cosines), levels

    def _count_frames(self, sample_count: int) -> int:
        """All the whole windows, and one more for what is left."""
        if sample_count < self._settings.window_size:
            return min(sample_count, 1)
        return 2 + (sample_count - self._settings.window_size) // self._settings.hop


def _mel_filters(settings: Settings) -> NDArray[np.float64]:
    """Triangles [band, bin], evenly spaced in mel."""
    bin_width = settings.samprate / settings.fft_size
    low, high = np.log1p(np.array([settings.lowerf, settings.upperf]) / 700)
    corners = 700 * np.expm1(np.linspace(low, high, settings.nfilt + 2))
    if settings.round_filters:
        corners = bin_width * np.floor(corners / bin_width + 0.5)
    left, centre, right = corners[:-2, None], corners[1:-1, None], corners[2:, None]
    frequencies = bin_width * np.arange(settings.fft_size // 2 + 1)
    # Rounding can make a narrow filter's corners coincide; such a side gives 0 / 0 at its corner.
    with np.errstate(divide="ignore", invalid="ignore"):
        rising = (frequencies - left) / (centre - left)
        falling = (right - frequencies) / (right - centre)
        filters = np.maximum(np.fmin(rising, falling), 0)
        if settings.unit_area:
            filters *= 2 / (right - left)
    filters[:, -1] = 0  # Sphinx never uses the bin at half the sample rate
    return np.where(np.isfinite(filters), filters, 0)


def _cosine_matrix(settings: Settings) -> Floats:
    """The cosine transform and the lifter in one matrix [band, coefficient]."""
    bands = settings.nfilt
    orders = np.arange(settings.ncep)
    matrix = np.cos(np.pi * np.outer(np.arange(bands) + 0.5, orders) / bands)
    if settings.transform == "legacy":
        matrix /= bands
        matrix[0] /= 2
    else:
        matrix *= np.sqrt(2 / bands)
    if settings.transform == "dct":
        matrix[:, 0] /= np.sqrt(2)
    if settings.lifter:
        matrix *= 1 + settings.lifter // 2 * np.sin(np.pi * orders / settings.lifter)
    return np.asarray(matrix, np.float32)


def _with_differences(cepstra: Floats) -> Floats:
    count = len(cepstra)
    padded = np.pad(cepstra, ((_DIFFERENCE_REACH, _DIFFERENCE_REACH), (0, 0)), mode="edge")

    def shifted(offset: int) -> Floats:
        return padded[_DIFFERENCE_REACH + offset :][:count]

    first = shifted(2) - shifted(-2)
    second = (shifted(3) - shifted(-1)) - (shifted(1) - shifted(-3))
    return np.hstack([cepstra, first, second])
