"""Sphinx's features while the utterance is still being spoken, normalised by its past alone."""

import numpy as np
from attrs import evolve

from decoder.acoustics.interface import NO_FEATURES, Acoustics, Features
from decoder.acoustics.sphinx.frontend import DIFFERENCE_REACH, ENERGY_OFFSET, FrontEnd
from decoder.acoustics.sphinx.noise_removal import NoiseRemover
from decoder.audio.speech import DIGITAL_SILENCE
from decoder.support.arrays import Floats

# An utterance's mean is about this mixture of its loud frames and its quiet ones. A plain running
# mean would start as that of the silence before the first word.
_LOUD_SHARE = 0.6
_LOUD_RANGE = 25.0  # decibels below the peak, at most
_QUIET_BELOW_LOUD = 4.0  # nats; assumed until a quiet frame has been heard


class OnlineCepstra:
    """The `OnlineFrontEnd` of one utterance. `unadapted` is the model, with no frames yet."""

    interval = 0.16  # seconds; the scorer takes this many frames for the price of one

    def __init__(self, front_end: FrontEnd, unadapted: Acoustics) -> None:
        self._front_end = front_end
        self._unadapted = unadapted
        self._next_frame = 0
        self._remover: NoiseRemover | None = None
        self._mean = _RunningMean(front_end.settings.nfilt)
        self._recent: Floats | None = None  # the log energies that the next differences read

    def advance(self, samples: Floats) -> Acoustics:
        settings, first = self._front_end.settings, self._next_frame
        count = (len(samples) - settings.window_size) // settings.hop + 1 - first
        if count <= DIFFERENCE_REACH:
            return evolve(self._unadapted, features=NO_FEATURES)
        self._next_frame += count
        energies = self._front_end.filterbank.energies(samples, count, first)
        levels = self._front_end.levels(energies)
        log_energies = np.log(self._without_noise(energies) + ENERGY_OFFSET)
        self._mean.add(log_energies, levels)
        # No model is trained on digital silence.
        log_energies[levels <= DIGITAL_SILENCE] = self._mean.of_quiet()

        vectors = self._vectors(log_energies)
        end = self._next_frame - DIFFERENCE_REACH
        frames = np.arange(end - len(vectors), end, dtype=np.int32)
        return evolve(self._unadapted, features=Features(vectors, frames))

    def _without_noise(self, energies: Floats) -> Floats:
        if not self._front_end.settings.remove_noise:
            return energies
        self._remover = self._remover or NoiseRemover(energies[0])
        return self._remover.clean(energies)

    def _vectors(self, log_energies: Floats) -> Floats:
        """Only the frames that now have neighbours on both sides get one."""
        front_end = self._front_end
        if self._recent is None:
            self._recent = log_energies[[0] * DIFFERENCE_REACH]
        joined = np.concatenate([self._recent, log_energies])
        self._recent = joined[-2 * DIFFERENCE_REACH :]
        normalised = joined - self._mean.of_utterance()
        if front_end.upper_bands and front_end.is_telephone_band(self._mean.peaks[None]):
            front_end.upper_bands.fill(normalised)
        return front_end.vectors(front_end.cepstra(normalised))[DIFFERENCE_REACH:-DIFFERENCE_REACH]


class _RunningMean:
    """It averages log energies [band]."""

    def __init__(self, bands: int) -> None:
        self.peaks = np.full(bands, -np.inf, np.float32)
        self._loud_sum, self._quiet_sum = np.zeros((2, bands), np.float32)
        self._loud_count = self._quiet_count = 0
        self._highest, self._lowest = -np.inf, np.inf  # of the levels

    def add(self, log_energies: Floats, levels: Floats) -> None:
        is_heard = levels > DIGITAL_SILENCE
        if not is_heard.any():
            return
        log_energies, levels = log_energies[is_heard], levels[is_heard]
        self.peaks = np.maximum(self.peaks, log_energies.max(axis=0))
        self._highest = max(self._highest, levels.max())
        self._lowest = min(self._lowest, levels.min())
        is_loud = levels >= max((self._highest + self._lowest) / 2, self._highest - _LOUD_RANGE)
        loud, quiet = log_energies[is_loud], log_energies[~is_loud]
        self._loud_sum += loud.sum(axis=0)
        self._quiet_sum += quiet.sum(axis=0)
        self._loud_count += len(loud)
        self._quiet_count += len(quiet)

    def of_utterance(self) -> Floats:
        return _LOUD_SHARE * self._of_loud() + (1 - _LOUD_SHARE) * self.of_quiet()

    def of_quiet(self) -> Floats:
        if self._quiet_count == 0:
            return self._of_loud() - _QUIET_BELOW_LOUD
        return np.asarray(self._quiet_sum / self._quiet_count)

    def _of_loud(self) -> Floats:
        return np.asarray(self._loud_sum / max(self._loud_count, 1))
