"""The channel: what voice, room and microphone add to a model's cepstra in one recording.

In quiet it is the cepstral mean. Noise shifts that mean, so here the channel is the offset under
which a small mixture of clean speech, with the noise added, best explains the frames.
"""

import numpy as np
from attrs import frozen

from decoder.acoustics.filterbank import project
from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures
from decoder.acoustics.interface import Units
from decoder.acoustics.sphinx.robustness.distortion import Distortion, Noise
from decoder.support.arrays import Floats, Ints

_STEPS = 4  # of expectation and maximisation
_DAMPING = 5.0  # frames; keeps steps short in the bands that the noise hides
_SILENCE_WEIGHT = 20.0  # of a state of silence, where one of speech has 1
_NOISE_WEIGHT = 0.1


@frozen(eq=False)
class CleanSpeech:
    """One Gaussian for each state of each phone, regardless of context."""

    means: Floats  # [stream, Gaussian, coefficient]
    variances: Floats  # the same
    log_weights: Floats  # [Gaussian]


def summarise(mixtures: Mixtures, units: Units) -> CleanSpeech:
    phone_weights = np.ones(len(units.phones), np.float32)
    phone_weights[list(units.noises)] = _NOISE_WEIGHT
    phone_weights[units.silence] = _SILENCE_WEIGHT
    by_phone = [
        units.states["column"][units.first_state[unit] : units.first_state[unit + 1]]
        for unit in units.free_units
    ]
    weights = np.repeat(phone_weights, [len(columns) for columns in by_phone])
    columns = np.concatenate(by_phone).astype(np.int32)
    merged = [_merge(stream, columns, mixtures.codebooks[columns]) for stream in mixtures.streams]
    means, variances = np.stack(merged, axis=1)
    return CleanSpeech(means, variances, np.log(weights))


def _merge(stream: FeatureStream, columns: Ints, codebooks: Ints) -> Floats:
    """The means and the variances [2, column, coefficient] of whole mixtures."""
    weights = stream.weights[:, columns].T * stream.usable[codebooks]
    weights /= weights.sum(axis=1, keepdims=True)
    means = np.einsum("cg,cgi->ci", weights, stream.means[codebooks])
    spreads = stream.variances[codebooks] + np.square(stream.means[codebooks] - means[:, None])
    return np.stack([means, np.einsum("cg,cgi->ci", weights, spreads)])


def estimate_channel(
    vectors: Floats, guess: Floats, noise: Noise, speech: CleanSpeech, distortion: Distortion
) -> Floats:
    """Improve a `guess` [coefficient] on noisy speech [frame, value], by Gauss-Newton steps."""
    channel, size = guess, len(guess)
    damping = np.diag(_DAMPING / speech.variances[0].mean(axis=0))
    for _ in range(_STEPS):
        cepstra, slopes = distortion.add_noise(speech.means[0] + channel, noise)
        means = np.hstack([cepstra, *map(slopes.differences, speech.means[1:])])
        variances = np.hstack(list(map(slopes.variances, speech.variances, noise.variances)))
        precisions = np.reciprocal(variances)
        shares = _posteriors(vectors, means, precisions, speech.log_weights)

        counts = shares.sum(axis=0)[:, None]
        residuals = project(shares.T, vectors[:, :size]) - counts * cepstra
        weighted = slopes.speech * precisions[:, None, :size]
        gradient = np.einsum("gio,go->i", weighted, residuals)
        curvature = np.einsum("gio,gjo->ij", weighted * counts[:, None], slopes.speech)
        channel = channel + np.linalg.solve(curvature + damping, gradient).astype(np.float32)
    return channel


def _posteriors(vectors: Floats, means: Floats, precisions: Floats, log_weights: Floats) -> Floats:
    """The share [frame, Gaussian] that each Gaussian has in each frame."""
    scores = log_weights + 0.5 * np.sum(np.log(precisions) - means * means * precisions, axis=1)
    scores = scores + project(vectors, (means * precisions).T)
    scores -= 0.5 * project(vectors * vectors, precisions.T)
    # Without a floor, most shares would be subnormal numbers, whose arithmetic is slow.
    shares = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -30))
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
