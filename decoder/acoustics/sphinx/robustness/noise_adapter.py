"""For a noisy recording, the model is moved to the noise and the features are left as heard.

The method is a vector Taylor series. It helps against clatter and hiss, but little against voices.
"""

import functools

import numpy as np
from attrs import evolve

from decoder.acoustics.filterbank import project
from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures, MixtureScorer
from decoder.acoustics.interface import Acoustics, Features, Scorer, Tuning, Units
from decoder.acoustics.sphinx.frontend import ENERGY_OFFSET, FrontEnd, with_differences
from decoder.acoustics.sphinx.robustness.channel import CleanSpeech, estimate_channel, summarise
from decoder.acoustics.sphinx.robustness.distortion import Distortion, Noise, Slopes
from decoder.acoustics.sphinx.robustness.segmentation import Segmentation
from decoder.acoustics.sphinx.settings import Settings
from decoder.support.arrays import Floats, Ints

_NOISE_WIDENING = 1.3  # of its variances: the noise under the speech is not the one measured
_LEAST_NOISE_VARIANCE = 0.1  # a steady tone has none
_LEAST_VARIANCE = 0.3  # as a share of the clean one
_LEAST_SPEECH = 0.1  # as a share of the noise's energy, when that is subtracted
_CHANNEL_STRIDE = 2  # frames overlap, so every other one tells as much
# Noise brings the scores of phones closer, and at their usual cost short words would be dropped.
_PHONE_DISCOUNT = 5.0  # nats


def can_adapt(settings: Settings, mixtures: Mixtures, units: Units) -> bool:
    """It takes a codebook for each phone, and streams of cepstra and of their two differences."""
    layout = np.arange(3 * settings.ncep).reshape(3, -1).tolist()
    return (
        settings.cmn != "none"
        and not settings.varnorm
        and settings.ncep <= settings.nfilt
        and [stream.values.tolist() for stream in mixtures.streams] == layout
        and len(mixtures.streams[0].means) == len(units.phones)
        and all(stream.usable.any(axis=1).all() for stream in mixtures.streams)
    )


class NoiseAdapter:
    """Keeps nothing from one recording for the next, so threads may share it."""

    def __init__(
        self, front_end: FrontEnd, mixtures: Mixtures, units: Units, tuning: Tuning
    ) -> None:
        self._front_end = front_end
        self._mixtures = mixtures
        self._units = units
        self._tuning = tuning

    def adapt(self, energies: Floats, segmentation: Segmentation) -> Acoustics:
        """It adapts to the noise in energies [frame, band]."""
        log_energies = np.log(energies + ENERGY_OFFSET)
        vectors = with_differences(self._front_end.cepstra(log_energies))
        variances = np.maximum(vectors[segmentation.noise].var(axis=0), _LEAST_NOISE_VARIANCE)
        noise = Noise(
            log_energies[segmentation.noise].mean(axis=0),
            _NOISE_WIDENING * variances.reshape(3, -1),
        )
        channel = estimate_channel(
            vectors[segmentation.speech][::_CHANNEL_STRIDE],
            self._mean_without_noise(energies[segmentation.speech], noise),
            noise,
            self._clean_speech,
            self._distortion,
        )
        frames = np.flatnonzero(segmentation.audible).astype(np.int32)
        return Acoustics(
            features=Features(vectors[frames], frames),
            units=self.discounted_units,
            tuning=self._tuning,
            scorer=functools.partial(self._scorer, noise, channel),
        )

    def _mean_without_noise(self, energies: Floats, noise: Noise) -> Floats:
        level = np.exp(noise.log_energies)
        cleaned = np.log(np.maximum(energies - level, _LEAST_SPEECH * level))
        return np.asarray(self._front_end.cepstra(cleaned).mean(axis=0))

    def _scorer(self, noise: Noise, channel: Floats, columns: Ints) -> Scorer:
        codebooks, owners = np.unique(self._mixtures.codebooks[columns], return_inverse=True)
        cepstra, *differences = (
            _part_of(stream, codebooks, columns) for stream in self._mixtures.streams
        )
        shape, rows = cepstra.means.shape, (-1, len(channel))
        means, slopes = self._distortion.add_noise(cepstra.means.reshape(rows) + channel, noise)
        variances = slopes.variances(cepstra.variances.reshape(rows), noise.variances[0])
        streams = [_moved(cepstra, means.reshape(shape), variances.reshape(shape))]

        # A Gaussian of differences belongs to no one Gaussian of cepstra, only to their phone.
        by_phone = slopes.averaged(self._gaussian_shares[codebooks])
        for stream, of_noise in zip(differences, noise.variances[1:], strict=True):
            streams.append(_noisy_differences(stream, by_phone, of_noise))
        adapted = evolve(self._mixtures, streams=tuple(streams), codebooks=owners.astype(np.int32))
        return MixtureScorer(adapted, np.arange(len(columns), dtype=np.int32))

    @functools.cached_property
    def discounted_units(self) -> Units:
        """Their phones are cheaper, for speech that noise or a room has blurred."""
        states = self._units.states.copy()
        states["leave"] += _PHONE_DISCOUNT
        return evolve(self._units, states=states)

    @functools.cached_property
    def _distortion(self) -> Distortion:
        return Distortion(self._front_end.cosines)

    @functools.cached_property
    def _clean_speech(self) -> CleanSpeech:
        return summarise(self._mixtures, self._units)

    @functools.cached_property
    def _gaussian_shares(self) -> Floats:
        """[codebook, Gaussian]: how much the columns of a codebook use each Gaussian of cepstra."""
        stream = self._mixtures.streams[0]
        shares = np.zeros(stream.usable.shape, np.float32)
        np.add.at(shares, self._mixtures.codebooks, stream.weights.T)
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def _part_of(stream: FeatureStream, codebooks: Ints, columns: Ints) -> FeatureStream:
    return FeatureStream(
        stream.values,
        stream.means[codebooks],
        stream.variances[codebooks],
        stream.usable[codebooks],
        stream.weights[:, columns],
    )


def _noisy_differences(stream: FeatureStream, by_phone: Slopes, of_noise: Floats) -> FeatureStream:
    def through(values: Floats, slopes: Floats) -> Floats:
        return np.stack(list(map(project, values, slopes)))

    slope_variances = by_phone.speech_squared - np.square(by_phone.speech)
    variances = through(stream.variances, by_phone.speech_squared)
    variances += through(np.square(stream.means), slope_variances)
    variances += np.einsum("i,cio->co", of_noise, by_phone.noise_squared)[:, None]
    return _moved(stream, through(stream.means, by_phone.speech), variances)


def _moved(stream: FeatureStream, means: Floats, variances: Floats) -> FeatureStream:
    floored = np.maximum(variances, _LEAST_VARIANCE * stream.variances)
    return evolve(stream, means=means, variances=floored)
