"""The loops that score Gaussian mixtures. Each lane of a SIMD value is one frame.

Gaussians and columns are taken four at a time, so that one load of the frames feeds four
independent sums and the processor's multipliers never wait.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.interface import Floats, Ints
from decoder.acoustics.lanes import (
    LANES,
    Lanes,
    any_exceeds,
    exceeds,
    exp,
    load,
    log,
    maximum,
    spread,
    store,
)
from decoder.compiled import inline, kernel

GROUP = 4  # the loops below are written out for this number
_LOWEST = -1e30  # finite, so that subtracting it from -inf gives no NaN


class Tables(NamedTuple):
    """The part of a model that some columns need. A log density is peak - sum((x * a + b) ** 2)."""

    values: Ints  # [stream, value]: where each is in the frame
    terms: Floats  # [stream, group of Gaussians, value, a and b of each member]
    peaks: Floats  # [stream, group of Gaussians, member], one codebook after another
    weights: Floats  # [stream, group of columns, Gaussian of their codebook, member]
    first_group: Ints  # [codebook + 1]: of its columns
    slots: Ints  # [column]: its group * GROUP + its member


class Workspace(NamedTuple):
    """Scratch for one block of frames. The last axis of each float array is the lane."""

    inputs: Floats  # [value of one stream]
    densities: Floats  # [Gaussian of every codebook]: logarithms
    likelihoods: Floats  # [chosen Gaussian]: relative to the best of the frame
    chosen: NDArray[np.uint32]  # the Gaussians of one codebook that matter in some lane
    products: Floats  # [slot]: of the streams so far


@kernel
def score_frames(
    tables: Tables, vectors: Floats, floor: float, cutoff: float, work: Workspace, scores: Floats
) -> None:
    """Fill `scores`. `floor` and `cutoff` are in nats from the best Gaussian of a stream."""
    for start in range(0, len(vectors), LANES):
        for slot in range(len(work.products)):
            store(work.products, slot, spread(1))
        sum_of_bests = spread(0)
        for stream in range(len(tables.values)):
            _gather(vectors[start : start + LANES], tables.values[stream], work.inputs)
            best = _log_densities(tables.terms[stream], tables.peaks[stream], work)
            _mix_stream(tables.weights[stream], tables.first_group, best, floor, cutoff, work)
            sum_of_bests = sum_of_bests + best
        for slot in range(len(work.products)):
            store(work.products, slot, log(load(work.products, slot)) + sum_of_bests)
        _scatter(work.products, tables.slots, scores[start : start + LANES])


@inline
def _gather(vectors: Floats, values: Ints, inputs: Floats) -> None:
    for lane in range(LANES):
        frame = min(lane, len(vectors) - 1)  # spare lanes repeat a frame, so they add no Gaussians
        for value in range(len(values)):
            inputs[value, lane] = vectors[frame, values[value]]


@inline
def _log_densities(terms: Floats, peaks: Floats, work: Workspace) -> Lanes:
    """Fill `work.densities`, and return the best of them."""
    best = spread(_LOWEST)
    for group in range(len(terms)):
        first, second = spread(peaks[group, 0]), spread(peaks[group, 1])
        third, fourth = spread(peaks[group, 2]), spread(peaks[group, 3])
        for value in range(terms.shape[1]):
            x = load(work.inputs, value)
            first = first - _squared_distance(x, terms[group, value], 0)
            second = second - _squared_distance(x, terms[group, value], 1)
            third = third - _squared_distance(x, terms[group, value], 2)
            fourth = fourth - _squared_distance(x, terms[group, value], 3)
        store(work.densities, group * GROUP, first)
        store(work.densities, group * GROUP + 1, second)
        store(work.densities, group * GROUP + 2, third)
        store(work.densities, group * GROUP + 3, fourth)
        best = maximum(best, maximum(maximum(first, second), maximum(third, fourth)))
    return best


@inline
def _squared_distance(x: Lanes, terms: Floats, member: int) -> Lanes:
    distance = x * terms[2 * member] + terms[2 * member + 1]
    return distance * distance


@inline
def _mix_stream(
    weights: Floats, first_group: Ints, best: Lanes, floor: float, cutoff: float, work: Workspace
) -> None:
    least = spread(math.exp(floor))
    for codebook in range(len(first_group) - 1):
        count = _choose_gaussians(codebook, best, cutoff, work)
        for group in range(first_group[codebook], first_group[codebook + 1]):
            _mix_group(weights[group], count, least, group * GROUP, work)


@inline
def _choose_gaussians(codebook: int, best: Lanes, cutoff: float, work: Workspace) -> int:
    """Fill `work.chosen` and `work.likelihoods`, and return how many Gaussians they hold."""
    first = codebook * len(work.chosen)
    threshold = best + cutoff
    count = 0
    for gaussian in range(len(work.chosen)):
        work.chosen[count] = gaussian  # kept only if the count moves on: there is no branch to miss
        count += any_exceeds(load(work.densities, first + gaussian), threshold)
    for index in range(count):
        density = load(work.densities, first + work.chosen[index])
        likelihood = exp(maximum(density - best, cutoff))
        # A lane below the cutoff gets 0, as it would if no other frame had chosen this Gaussian.
        store(work.likelihoods, index, likelihood * exceeds(density, threshold))
    return count


@inline
def _mix_group(weights: Floats, count: int, least: Lanes, slot: int, work: Workspace) -> None:
    first = second = third = fourth = spread(0)
    for index in range(count):
        likelihood = load(work.likelihoods, index)
        gaussian = work.chosen[index]
        first = first + likelihood * weights[gaussian, 0]
        second = second + likelihood * weights[gaussian, 1]
        third = third + likelihood * weights[gaussian, 2]
        fourth = fourth + likelihood * weights[gaussian, 3]
    _multiply_row(work.products, slot, maximum(first, least))
    _multiply_row(work.products, slot + 1, maximum(second, least))
    _multiply_row(work.products, slot + 2, maximum(third, least))
    _multiply_row(work.products, slot + 3, maximum(fourth, least))


@inline
def _multiply_row(rows: Floats, row: int, factor: Lanes) -> None:
    store(rows, row, load(rows, row) * factor)


@inline
def _scatter(rows: Floats, slots: Ints, scores: Floats) -> None:
    """Turn [slot, lane] into [frame, column], in tiles that stay in the fastest cache."""
    for start in range(0, len(slots), LANES):
        tile = slots[start : start + LANES]
        for frame in range(len(scores)):
            target = scores[frame, start:]
            for column in range(len(tile)):
                target[column] = rows[np.uint32(tile[column]), frame]
