"""What added noise does to Gaussians of cepstra, by a first-order vector Taylor series.

In each band, log energies x of speech and n of noise are heard as a log(exp(x / a) + exp(n / a)).
That is made linear around each Gaussian's mean, which gives it a new mean and new variances.
"""

import numpy as np
from attrs import frozen

from decoder.acoustics.filterbank import project
from decoder.support.arrays import Floats

_SOFTNESS = 2.0  # a: 1 adds powers, and 2, which recognises more, adds amplitudes
_LARGEST_EXPONENT = 60.0  # float32 overflows at 88


@frozen(eq=False)
class Noise:
    log_energies: Floats  # [band]: their means
    variances: Floats  # [stream, coefficient]: of the cepstra and of their two differences


@frozen(eq=False)
class Slopes:
    """How noisy cepstra follow their sources: [Gaussian, source's coefficient, noisy one]."""

    speech: Floats
    speech_squared: Floats
    noise_squared: Floats

    def averaged(self, weights: Floats) -> "Slopes":
        """One set for each codebook, by weights [codebook, Gaussian of that codebook]."""

        def average(slopes: Floats) -> Floats:
            by_codebook = slopes.reshape(*weights.shape, *slopes.shape[1:])
            return np.asarray(np.einsum("cg,cgio->cio", weights, by_codebook))

        return Slopes(
            average(self.speech), average(self.speech_squared), average(self.noise_squared)
        )

    def differences(self, clean: Floats) -> Floats:
        """Noisy means of differences, from clean ones [Gaussian, coefficient]."""
        return np.asarray(np.einsum("gi,gio->go", clean, self.speech))

    def variances(self, clean: Floats, of_noise: Floats) -> Floats:
        """Noisy variances, from clean ones [Gaussian, coefficient] and those of the noise."""
        from_speech = np.einsum("gi,gio->go", clean, self.speech_squared)
        return np.asarray(from_speech + np.einsum("i,gio->go", of_noise, self.noise_squared))


class Distortion:
    """Adds noise to the cepstra of one front end."""

    def __init__(self, cosines: Floats) -> None:
        """`cosines` [band, coefficient] turns log energies into cepstra."""
        self._to_cepstra = cosines
        self._to_bands = np.linalg.pinv(cosines).astype(np.float32)
        slopes = np.einsum("ib,bo->bio", self._to_bands, cosines)
        self._slopes_by_band = slopes.reshape(len(cosines), -1)

    def add_noise(self, means: Floats, noise: Noise) -> tuple[Floats, Slopes]:
        """The noisy means of clean ones [Gaussian, coefficient], and the slopes there."""
        count, size = means.shape
        above_noise = (project(means, self._to_bands) - noise.log_energies) / _SOFTNESS
        ratios = np.exp(np.minimum(above_noise, _LARGEST_EXPONENT))
        heard = noise.log_energies + _SOFTNESS * np.log(1 + ratios)

        speech_shares = ratios / (1 + ratios)
        by_speech = project(speech_shares, self._slopes_by_band).reshape(count, size, size)
        by_noise = np.eye(size, dtype=np.float32) - by_speech
        slopes = Slopes(by_speech, np.square(by_speech), np.square(by_noise, out=by_noise))
        return project(heard, self._to_cepstra), slopes
