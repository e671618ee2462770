"""Gaussian mixtures of any model family, and their layout for the scoring kernel.

A frame's values are split into streams. In each stream a column (a tied state) mixes the Gaussians
of one codebook with its own weights, and its score is the sum of the streams' log likelihoods.
A codebook may serve one column (continuous models), those of one phone, or all of them.
"""

import functools
import math

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.acoustics.gaussians.kernels import GROUP, Tables, Workspace, score_frames
from decoder.acoustics.gaussians.lanes import empty_rows
from decoder.support.arrays import Floats, Ints


@frozen(eq=False)
class FeatureStream:
    """The Gaussians that model some of a frame's values. Covariances are diagonal."""

    values: Ints  # [value]: where each is in the frame
    means: Floats  # [codebook, Gaussian, value]
    variances: Floats  # [codebook, Gaussian, value]
    usable: NDArray[np.bool_]  # [codebook, Gaussian]
    weights: Floats  # [Gaussian, column]


@frozen(eq=False)
class Mixtures:
    """All the output distributions of a model."""

    streams: tuple[FeatureStream, ...]
    codebooks: Ints  # [column]: the codebook that it mixes
    # The lowest log likelihood of a stream, counted from the frame's best Gaussian among the
    # codebooks being scored. It limits what one odd frame can cost. The streams' likelihoods are
    # multiplied as float32, so their floors must add up to more than -75.
    floor: float
    # Nats. A Gaussian that is so far below the best of its codebook is not mixed, to save time.
    reach: float = math.inf
    stride: int = 1  # with 2, each pair of frames gets the score of its mean, in half the time


class MixtureScorer:
    """Scores some columns of a model. It keeps nothing between calls, so threads may share it."""

    def __init__(self, mixtures: Mixtures, columns: Ints) -> None:
        codebooks, owners = np.unique(mixtures.codebooks[columns], return_inverse=True)
        first_group, slots = _group_by_codebook(owners)
        values, terms, peaks = _gaussian_tables(mixtures.streams, codebooks)
        slot_count = int(first_group[-1]) * GROUP
        weights = _weight_table(mixtures.streams, columns, slots, slot_count)
        self._tables = Tables(
            values=values,
            terms=terms,
            peaks=peaks,
            weights=weights,
            first_group=first_group,
            slots=slots,
            floor=mixtures.floor,
            reach=mixtures.reach,
            stride=mixtures.stride,
        )
        self._frame_size = int(values.max()) + 1

    def __call__(self, vectors: Floats) -> Floats:
        """Log likelihoods [frame, column] of vectors [frame, value]."""
        vectors = np.ascontiguousarray(vectors, np.float32)
        if vectors.ndim != 2 or vectors.shape[1] < self._frame_size:
            raise ValueError(f"Expected frames of {self._frame_size} values, not {vectors.shape}.")
        scores = np.empty((len(vectors), len(self._tables.slots)), np.float32)
        score_frames(self._tables, vectors, self._workspace(), scores)
        return scores

    def _workspace(self) -> Workspace:
        _, groups, gaussians, _ = self._tables.weights.shape
        return Workspace(
            inputs=empty_rows(self._tables.values.shape[1]),
            densities=empty_rows(gaussians),
            shortlist=np.empty(gaussians, np.uint32),
            bests=empty_rows(self._tables.peaks.shape[1]),
            mixtures=empty_rows(groups * GROUP),
            products=empty_rows(groups * GROUP),
        )


def _whole_groups(count: int) -> int:
    return math.ceil(count / GROUP) * GROUP


def _group_by_codebook(owners: NDArray[np.intp]) -> tuple[Ints, Ints]:
    """Each codebook's first group, and each column's slot. No group mixes two codebooks."""
    sizes = np.bincount(owners)
    groups = (sizes + GROUP - 1) // GROUP
    first_group = np.concatenate([[0], np.cumsum(groups)])
    padding = groups * GROUP - sizes
    padding_before = np.cumsum(padding) - padding
    ranks = np.argsort(np.argsort(owners, kind="stable"))
    return first_group.astype(np.int32), (ranks + padding_before[owners]).astype(np.int32)


def _gaussian_tables(
    streams: tuple[FeatureStream, ...], codebooks: Ints
) -> tuple[Ints, Floats, Floats]:
    """`values`, `terms` and `peaks` of `Tables`. The padding adds nothing to any score."""
    width = max(len(stream.values) for stream in streams)
    gaussians = _whole_groups(max(len(stream.weights) for stream in streams))
    values = np.zeros((len(streams), width), np.int32)
    terms = np.zeros((len(streams), len(codebooks), gaussians, width, 2), np.float32)
    peaks = np.full((len(streams), len(codebooks), gaussians), -np.inf, np.float32)
    for index, stream in enumerate(streams):
        variances = stream.variances[codebooks]
        _, count, size = variances.shape
        scales = np.sqrt(0.5 / variances)
        heights = -0.5 * np.log(2 * np.pi * variances).sum(axis=2)
        values[index, :size] = stream.values
        terms[index, :, :count, :size, 0] = scales
        terms[index, :, :count, :size, 1] = -stream.means[codebooks] * scales
        peaks[index, :, :count] = np.where(stream.usable[codebooks], heights, -np.inf)
    groups = (len(streams), len(codebooks), gaussians // GROUP)
    members_last = terms.reshape(*groups, GROUP, width, 2).swapaxes(3, 4)
    rows = np.ascontiguousarray(members_last).reshape(*groups, width, GROUP * 2)
    return values, rows, peaks.reshape(*groups, GROUP)


def _weight_table(
    streams: tuple[FeatureStream, ...], columns: Ints, slots: Ints, slot_count: int
) -> Floats:
    gaussians = _whole_groups(max(len(stream.weights) for stream in streams))
    weights = np.zeros((len(streams), slot_count, gaussians), np.float32)
    for index, stream in enumerate(streams):
        weights[index, slots, : len(stream.weights)] = stream.weights[:, columns].T
    grouped = weights.reshape(len(streams), slot_count // GROUP, GROUP, gaussians).swapaxes(2, 3)
    return np.ascontiguousarray(grouped)


def shared_scorer(mixtures: Mixtures, columns: Ints) -> MixtureScorer:
    """Kept, because each utterance, and most changes of a word list, need the same columns."""
    return _scorer(mixtures, columns.astype(np.int32, copy=False).tobytes())


@functools.lru_cache(maxsize=16)
def _scorer(mixtures: Mixtures, columns: bytes) -> MixtureScorer:
    return MixtureScorer(mixtures, np.frombuffer(columns, np.int32))
