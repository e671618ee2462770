"""Moving a model's means to one speaker: all of them by MLLR, and then each by MAP.

Leggetter and Woodland (1995) give the first, and Gauvain and Lee (1994) the second. Both lean on
the model as it is, so a few words move it a little and many move it further.
"""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures
from decoder.acoustics.interface import Units
from decoder.support.arrays import Doubles, Floats, Ints

_TRANSFORM_PRIOR = 30.0  # frames that count as fitting the model as it is
_MEAN_PRIOR = 2.0  # frames that count as lying at a Gaussian's transformed mean
_LEAST_FRAMES = 0.1  # of a Gaussian that gets an offset of its own
_DIGEST_CHARACTERS = 16


class Aligned(NamedTuple):
    vectors: Floats  # [frame, value]
    columns: Ints  # [frame]: the tied state that each belongs to


@frozen(eq=False)
class StreamShift:
    transform: Floats  # [1 + value, value]: a bias, and then a matrix
    gaussians: Ints  # those with an offset, counted through all codebooks
    offsets: Floats  # [one of those, value]


Shifts = Sequence[StreamShift]  # one for each stream


def digest_of(mixtures: Mixtures) -> str:
    """The same for the same model on any machine, wherever it lies."""
    digest = hashlib.sha256()
    for stream in mixtures.streams:
        digest.update(stream.means.astype("<f4").tobytes())
    return digest.hexdigest()[:_DIGEST_CHARACTERS]


def shifted(mixtures: Mixtures, units: Units, shifts: Shifts) -> Mixtures:
    is_speech = _is_of_speech(mixtures, units)
    streams = []
    for stream, shift in zip(mixtures.streams, shifts, strict=True):
        means = stream.means.copy()
        means[is_speech] = _extended(means[is_speech]) @ shift.transform
        means.reshape(-1, means.shape[-1])[shift.gaussians] += shift.offsets
        streams.append(evolve(stream, means=means))
    return evolve(mixtures, streams=tuple(streams))


def estimate_shifts(
    original: Mixtures, units: Units, current: Mixtures, recordings: Iterable[Aligned]
) -> Shifts:
    """The shifts start from the `original` means. The `current` ones share the frames out among the
    Gaussians.
    """
    vectors, columns = map(np.concatenate, zip(*recordings, strict=True))
    is_speech = _is_of_speech(original, units)
    spoken = is_speech[original.codebooks[columns]]
    aligned = Aligned(vectors[spoken], columns[spoken])
    shifts = []
    for stream, present in zip(original.streams, current.streams, strict=True):
        counts, sums = _statistics(present, original.codebooks, aligned)
        transform = _transform(stream, counts, sums, is_speech)
        seen = counts >= _LEAST_FRAMES
        gaps = sums[seen] - counts[seen][:, None] * (_extended(stream.means[seen]) @ transform)
        offsets = gaps / (counts[seen][:, None] + _MEAN_PRIOR)
        gaussians = np.flatnonzero(seen).astype(np.int32)
        shifts.append(StreamShift(transform, gaussians, offsets.astype(np.float32)))
    return shifts


def _is_of_speech(mixtures: Mixtures, units: Units) -> NDArray[np.bool_]:
    """[codebook]. Silence and noise belong to the place and the day, so they are left alone."""
    is_filler_unit = np.zeros(len(units.first_state) - 1, bool)
    is_filler_unit[units.by_context[:, [units.silence, *units.noises]]] = True
    is_filler_state = np.repeat(is_filler_unit, np.diff(units.first_state))
    is_speech = np.zeros(len(mixtures.streams[0].means), bool)
    is_speech[mixtures.codebooks[units.states["column"][~is_filler_state]]] = True
    return is_speech


def _statistics(
    stream: FeatureStream, codebooks: Ints, aligned: Aligned
) -> tuple[Doubles, Doubles]:
    """Each Gaussian gets its share of the frames, and the sum of that share."""
    counts, sums = np.zeros(stream.usable.shape), np.zeros(stream.means.shape)
    owners = codebooks[aligned.columns]
    for codebook in np.unique(owners):
        own = owners == codebook
        values = aligned.vectors[own][:, stream.values].astype(np.float64)
        variances = stream.variances[codebook]
        deviations = (values[:, None] - stream.means[codebook]) ** 2 / variances + np.log(variances)
        densities = np.where(stream.usable[codebook], -0.5 * deviations.sum(axis=2), -np.inf)
        with np.errstate(divide="ignore"):
            densities += np.log(stream.weights[:, aligned.columns[own]].T)
        shares = np.exp(densities - densities.max(axis=1, keepdims=True))
        shares /= shares.sum(axis=1, keepdims=True)
        counts[codebook], sums[codebook] = shares.sum(axis=0), shares.T @ values
    return counts, sums


def _transform(
    stream: FeatureStream, counts: Doubles, sums: Doubles, is_speech: NDArray[np.bool_]
) -> Floats:
    """With diagonal covariances, each value has its own weighted least squares."""
    chosen = stream.usable & is_speech[:, None]
    means, variances = stream.means[chosen].astype(np.float64), stream.variances[chosen]
    prior = _TRANSFORM_PRIOR / len(means)
    counts, sums = counts[chosen] + prior, sums[chosen] + prior * means
    inputs = _extended(means)
    solutions = []
    for value in range(means.shape[1]):
        precisions = 1 / np.maximum(variances[:, value], np.median(variances[:, value]) / 100)
        normal = (inputs.T * (counts * precisions)) @ inputs
        solutions.append(np.linalg.lstsq(normal, inputs.T @ (sums[:, value] * precisions))[0])
    return np.column_stack(solutions).astype(np.float32)


def _extended(means: Floats | Doubles) -> Doubles:
    return np.concatenate([np.ones((*means.shape[:-1], 1)), means], axis=-1)
