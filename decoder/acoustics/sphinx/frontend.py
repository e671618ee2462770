"""Sphinx's features: mel cepstra less their mean, with first and second differences."""

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.filterbank import Filterbank, project
from decoder.acoustics.interface import NO_FEATURES, Features
from decoder.acoustics.sphinx.noise_removal import NoiseRemover
from decoder.acoustics.sphinx.robustness.bandwidth import upper_bands
from decoder.acoustics.sphinx.settings import Settings
from decoder.audio import mel
from decoder.audio.speech import Activity, Mask
from decoder.support.arrays import Floats, Ints

ENERGY_OFFSET = 1e-4  # keeps the logarithm finite
_VOWEL_RANGE = (250.0, 1700.0)  # Hz; above most hum and below most clatter
DIFFERENCE_REACH = 3  # frames on each side that a second difference reads

# Models learn from utterances with silence around them. One that was trimmed close to its speech
# gets some back: frames at the level of each band's quietest, and well below its mean.
_PAUSE_SECONDS = 0.15
_PAUSE_QUANTILE = 0.05
_PAUSE_BELOW_MEAN = 1.0  # nats


class FrontEnd:
    """Turns one utterance into features. It keeps nothing from one utterance for the next."""

    def __init__(
        self,
        settings: Settings,
        transform: Floats | None = None,
        covariance: NDArray[np.float64] | None = None,
    ) -> None:
        """The model may have an LDA `transform` [output, input], or a `covariance` of cepstra."""
        self.settings = settings
        self._transform = transform
        self.cosines = _cosine_matrix(settings)
        self.filterbank = Filterbank(
            window=np.hamming(settings.window_size),
            hop=settings.hop,
            filters=_mel_filters(settings),
            pre_emphasis=settings.alpha,
            remove_dc=settings.remove_dc,
        )
        self.upper_bands = None
        if covariance is not None and settings.cmn != "none":
            self.upper_bands = upper_bands(_corners(settings), self.cosines, covariance)
        self.vowel_bands = slice(*np.searchsorted(_corners(settings)[1:-1], _VOWEL_RANGE))
        self.sample_rate = settings.samprate
        self.frame_rate = settings.samprate / settings.hop

    def energies(self, samples: Floats) -> Floats:
        """[frame, band]"""
        return self.filterbank.energies(samples, self._count_frames(len(samples)))

    def levels(self, energies: Floats) -> Floats:
        """Each frame has one, in decibels from full scale."""
        return self.filterbank.levels(energies)

    def features(self, energies: Floats, activity: Activity, is_narrowband: bool) -> Features:
        if not activity.speech.any():
            return NO_FEATURES
        log_energies = self.log_energies(energies)
        if self.upper_bands and is_narrowband:
            self.upper_bands.fill(log_energies)

        log_energies, frames = self._between_pauses(log_energies, activity)
        cepstra = self.cepstra(log_energies)
        self._normalise(cepstra, activity.speech[frames])
        audible = activity.audible[frames]
        return Features(self.vectors(cepstra)[audible], frames[audible])

    def vectors(self, cepstra: Floats) -> Floats:
        vectors = with_differences(cepstra)
        return vectors if self._transform is None else project(vectors, self._transform.T)

    def log_energies(self, energies: Floats) -> Floats:
        """Sphinx's noise removal comes first, if the model was trained with it."""
        if self.settings.remove_noise and len(energies):
            energies = NoiseRemover(energies[0]).clean(energies)
        return np.asarray(np.log(energies + ENERGY_OFFSET))

    def is_telephone_band(self, log_energies: Floats) -> bool:
        return self.upper_bands is not None and self.upper_bands.are_empty(log_energies)

    def cepstra(self, log_energies: Floats) -> Floats:
        return project(log_energies, self.cosines)

    def _between_pauses(self, log_energies: Floats, activity: Activity) -> tuple[Floats, Ints]:
        """Add a pause at both ends if one is close to speech. Each counts as the frame by it."""
        length = round(_PAUSE_SECONDS * self.frame_rate)
        frames = np.arange(len(log_energies), dtype=np.int32)
        if not activity.loud[: length // 2].any() and not activity.loud[-(length // 2) :].any():
            return log_energies, frames
        frames = np.pad(frames, length, "edge")
        speech = log_energies[activity.speech]
        quietest = np.sort(speech, axis=0)[int(_PAUSE_QUANTILE * len(speech))]
        padded = log_energies[frames]
        pause = np.minimum(quietest, speech.mean(axis=0) - _PAUSE_BELOW_MEAN)
        padded[:length] = padded[-length:] = pause
        return padded, frames

    def _normalise(self, cepstra: Floats, is_speech: Mask) -> None:
        # Models trained with a running mean get the utterance's too: it is what theirs tends to.
        if self.settings.cmn == "none":
            return
        cepstra -= cepstra[is_speech].mean(axis=0, dtype=np.float64)
        if self.settings.varnorm:
            deviations = cepstra[is_speech].std(axis=0)
            cepstra /= np.where(deviations > 0, deviations, 1)

    def _count_frames(self, sample_count: int) -> int:
        """All the whole windows, and one more for what is left."""
        if sample_count < self.settings.window_size:
            return min(sample_count, 1)
        return 2 + (sample_count - self.settings.window_size) // self.settings.hop


def _corners(settings: Settings) -> NDArray[np.float64]:
    """Frequencies that are evenly spaced in mel. Each filter takes three in a row."""
    corners = mel.band_corners(mel.HTK, settings.lowerf, settings.upperf, settings.nfilt)
    if not settings.round_filters:
        return corners
    bin_width = settings.samprate / settings.fft_size
    return bin_width * np.floor(corners / bin_width + 0.5)


def _mel_filters(settings: Settings) -> NDArray[np.float64]:
    """Triangles [band, bin]."""
    bin_width = settings.samprate / settings.fft_size
    frequencies = bin_width * np.arange(settings.fft_size // 2 + 1.0)
    filters = mel.triangles(_corners(settings), frequencies, unit_area=settings.unit_area)
    filters[:, -1] = 0  # Sphinx never uses the bin at half the sample rate
    return filters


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


def with_differences(cepstra: Floats) -> Floats:
    """Each frame's cepstra, then their first differences, then their second."""
    count = len(cepstra)
    padded = cepstra.take(np.arange(-DIFFERENCE_REACH, count + DIFFERENCE_REACH), 0, mode="clip")

    def shifted(offset: int) -> Floats:
        return padded[DIFFERENCE_REACH + offset :][:count]

    first = shifted(2) - shifted(-2)
    second = (shifted(3) - shifted(-1)) - (shifted(1) - shifted(-3))
    return np.hstack([cepstra, first, second])
