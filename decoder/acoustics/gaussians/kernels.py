"""The loops that score Gaussian mixtures. Each lane of a SIMD value is a frame or two.

Gaussians and columns are taken four at a time, so that one load of the frames feeds four
independent sums and the processor's multipliers never wait.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.gaussians.lanes import (
    LANES,
    Lanes,
    any_above,
    exp,
    load,
    log,
    maximum,
    spread,
    store,
)
from decoder.support.arrays import Floats, Ints
from decoder.support.compiled import inline, kernel

GROUP = 4  # the loops below are written out for this number
_TILE = 128  # columns
_LOWEST = -1e30  # finite, so that subtracting it from -inf gives no NaN
_NEGLIGIBLE = 12.0  # nats below the floor at which exponents stop falling, so none underflows


class Tables(NamedTuple):
    """The part of a model that some columns need. A log density is peak - sum((x * a + b) ** 2)."""

    values: Ints  # [stream, value]: where each is in the frame
    terms: Floats  # [stream, codebook, group of Gaussians, value, a and b of each member]
    peaks: Floats  # [stream, codebook, group of Gaussians, member]
    weights: Floats  # [stream, group of columns, Gaussian of their codebook, member]
    first_group: Ints  # [codebook + 1]: of its columns
    slots: Ints  # [column]: its group * GROUP + its member
    floor: float  # this and the rest are as in `Mixtures`
    reach: float
    stride: int


class Workspace(NamedTuple):
    """Scratch for one block of frames. The last axis of each array is the lane."""

    inputs: Floats  # [value of one stream]
    densities: Floats  # [Gaussian of one codebook]: logarithms, and then shares of the best
    shortlist: NDArray[np.uint32]  # those that are mixed come first
    bests: Floats  # [codebook]: the highest log density
    mixtures: Floats  # [slot]: likelihoods in one stream, as shares of their codebook's best
    products: Floats  # [slot]: of the streams so far, as shares of the streams' bests


@kernel
def score_frames(tables: Tables, vectors: Floats, work: Workspace, scores: Floats) -> None:
    """Fill `scores`."""
    floor, reach = tables.floor, min(tables.reach, _NEGLIGIBLE - tables.floor)
    frames = LANES * tables.stride
    for start in range(0, len(vectors), frames):
        for slot in range(len(work.products)):
            store(work.products, slot, spread(1))
        sum_of_bests = spread(0)
        for stream in range(len(tables.values)):
            _gather(vectors[start:], tables.stride, tables.values[stream], work.inputs)
            best = _mix_stream(tables, stream, reach, work)
            _multiply_in(tables.first_group, best, floor, work)
            sum_of_bests = sum_of_bests + best
        for slot in range(len(work.products)):
            store(work.products, slot, log(load(work.products, slot)) + sum_of_bests)
        _scatter(work.products, tables.stride, tables.slots, scores[start : start + frames])


@inline
def _gather(vectors: Floats, stride: int, values: Ints, inputs: Floats) -> None:
    """Each lane gets the mean of its first and last frame. Spare lanes repeat the last of all."""
    for lane in range(LANES):
        first = vectors[min(lane * stride, len(vectors) - 1)]
        last = vectors[min((lane + 1) * stride, len(vectors)) - 1]
        for value in range(len(values)):
            inputs[value, lane] = (first[values[value]] + last[values[value]]) / 2


@inline
def _mix_stream(tables: Tables, stream: int, reach: float, work: Workspace) -> Lanes:
    """Fill `work.mixtures` and `work.bests`, and return the best log density of all.

    Each codebook is finished before the next is begun, so its densities stay in the fastest cache.
    """
    best_of_all = spread(_LOWEST)
    for codebook in range(len(work.bests)):
        best = _log_densities(tables.terms[stream, codebook], tables.peaks[stream, codebook], work)
        count = _shortlist(best, reach, work)
        for group in range(tables.first_group[codebook], tables.first_group[codebook + 1]):
            _mix_group(tables.weights[stream, group], count, group * GROUP, work)
        store(work.bests, codebook, best)
        best_of_all = maximum(best_of_all, best)
    return best_of_all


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
def _shortlist(best: Lanes, reach: float, work: Workspace) -> int:
    """List the Gaussians within reach of the best in some frame, and give them their shares.

    A share falls to nothing at that reach, so no frame's score depends on the other frames.
    """
    count = 0
    for gaussian in range(len(work.densities)):
        work.shortlist[np.uint32(count)] = gaussian
        count += any_above(load(work.densities, gaussian), best - reach)
    least = exp(spread(-reach))
    for gaussian in work.shortlist[:count]:
        share = exp(maximum(load(work.densities, gaussian) - best, -reach)) - least
        store(work.densities, gaussian, share)
    return count


@inline
def _mix_group(weights: Floats, count: int, slot: int, work: Workspace) -> None:
    first = second = third = fourth = spread(0)
    for place in range(count):
        gaussian = work.shortlist[place]
        density = load(work.densities, gaussian)
        first = first + density * weights[gaussian, 0]
        second = second + density * weights[gaussian, 1]
        third = third + density * weights[gaussian, 2]
        fourth = fourth + density * weights[gaussian, 3]
    store(work.mixtures, slot, first)
    store(work.mixtures, slot + 1, second)
    store(work.mixtures, slot + 2, third)
    store(work.mixtures, slot + 3, fourth)


@inline
def _multiply_in(first_group: Ints, best: Lanes, floor: float, work: Workspace) -> None:
    """Bring one stream's mixtures to a common scale, floor them, and multiply the products."""
    least = spread(math.exp(floor))
    for codebook in range(len(work.bests)):
        scale = exp(maximum(load(work.bests, codebook) - best, floor - _NEGLIGIBLE))
        for slot in range(first_group[codebook] * GROUP, first_group[codebook + 1] * GROUP):
            share = maximum(load(work.mixtures, slot) * scale, least)
            store(work.products, slot, load(work.products, slot) * share)


@inline
def _scatter(rows: Floats, stride: int, slots: Ints, scores: Floats) -> None:
    """Turn [slot, lane] into [frame, column], in tiles that stay in the fastest cache."""
    for start in range(0, len(slots), _TILE):
        tile = slots[start : start + _TILE]
        for frame in range(len(scores)):
            target, lane = scores[frame, start:], np.uint32(frame // stride)
            for column in range(len(tile)):
                target[column] = rows[np.uint32(tile[column]), lane]
