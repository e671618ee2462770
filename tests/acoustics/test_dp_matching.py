"""DP matching and its relatives, against a peer library and against brute force."""

import functools
import itertools
import math

import dtw
import numpy as np
import pytest

from decoder.acoustics.enrolled.dp import (
    ASYMMETRIC,
    SLOPE_LIMITED,
    SYMMETRIC,
    dp_compare,
    dp_distance,
)
from decoder.acoustics.enrolled.linear import linear_compare
from decoder.acoustics.enrolled.sodp import sodp_compare
from decoder.acoustics.enrolled.two_level import part_distances

LENGTHS = [(12, 12), (9, 14), (15, 10)]


def random_words(*lengths, seed=0):
    generator = np.random.default_rng(seed)
    return [generator.normal(size=(length, 3)).astype(np.float32) for length in lengths]


def distances_between(a, b):
    return np.linalg.norm(a[:, None] - b, axis=-1).astype(float)


@pytest.mark.parametrize("lengths", LENGTHS)
def test_symmetric_dp_equals_dtw_python(lengths):
    a, b = random_words(*lengths)
    total = dtw.dtw(a, b, step_pattern=dtw.symmetric2).distance
    assert dp_distance(a, b, SYMMETRIC, None) == pytest.approx(total / sum(lengths))


@pytest.mark.parametrize("lengths", LENGTHS)
def test_asymmetric_dp_equals_dtw_python(lengths):
    a, b = random_words(*lengths)
    total = dtw.dtw(a, b, step_pattern=dtw.asymmetric).distance
    assert dp_distance(a, b, ASYMMETRIC, None) == pytest.approx(total / len(a))


@pytest.mark.parametrize("lengths", LENGTHS)
def test_slope_limited_dp_follows_its_recurrence(lengths):
    a, b = random_words(*lengths)
    d = distances_between(a, b)

    @functools.cache
    def g(i, j):
        if i <= 0 or j <= 0:
            return d[0, 0] if i == j == 0 else math.inf
        return d[i, j] + min(
            g(i - 1, j - 2) + 2 * d[i, j - 1],
            g(i - 1, j - 1) + d[i, j],
            g(i - 2, j - 1) + 2 * d[i - 1, j],
        )

    expected = g(len(a) - 1, len(b) - 1) / sum(lengths)
    assert dp_distance(a, b, SLOPE_LIMITED, None) == pytest.approx(expected)


def test_the_window_limits_the_path_and_the_work():
    (word,) = random_words(25)
    a, b = word[5:], word[:-5]
    total = dtw.dtw(a, b, window_type="sakoechiba", window_args={"window_size": 1}).distance
    narrow = dp_compare(a, b, window=1)
    assert narrow.distance == pytest.approx(total / 40)
    assert narrow.distance > dp_distance(a, b, window=None)
    assert narrow.computations == 20 + 2 * 19


def test_only_a_slope_limit_parts_words_of_very_different_lengths():
    a, b = random_words(4, 30)
    assert dp_distance(a, b, window=0) < math.inf
    assert dp_distance(b, a, window=0) < math.inf
    assert dp_distance(a, b, SLOPE_LIMITED) == math.inf
    assert sodp_compare(a, b) == (math.inf, 0)


@pytest.mark.parametrize("compare", [dp_compare, linear_compare, sodp_compare])
@pytest.mark.parametrize("shape", [(0, 3), (5, 2), (5,)])
def test_frames_of_the_wrong_shape_are_refused(compare, shape):
    with pytest.raises(ValueError, match="cannot compare"):
        compare(*random_words(5), np.zeros(shape, np.float32))


def test_linear_stretching_undoes_a_uniform_change_of_speed():
    (word,) = random_words(9)
    assert linear_compare(word[::2], word) == (0, 5)
    assert linear_compare(word[:5], word).distance > 0


@pytest.mark.parametrize("seed", range(5))
def test_the_first_of_two_levels_matches_every_part_by_itself(seed):
    frames, *templates = random_words(9, 2, 3, 4, seed=seed)
    parts = part_distances(frames, templates)
    for start, end in itertools.combinations(range(len(frames) + 1), 2):
        part = frames[start:end]
        best = min(len(part) * dp_distance(part, each, ASYMMETRIC) for each in templates)
        assert parts[end - 1, len(part) - 1] == pytest.approx(best, rel=1e-5)


@pytest.mark.parametrize("lengths", LENGTHS)
def test_sodp_of_high_order_follows_the_path_of_dp(lengths):
    a, b = random_words(*lengths)
    # Each step is two rows: its number, how far back it starts, and the weight of the point.
    steps = [[1, 1, 1, -1], [1, 0, 0, 1], [2, 2, 1, -1], [2, 0, 0, 1], [3, 1, 2, -1], [3, 0, 0, 1]]
    peer = dtw.dtw(a, b, step_pattern=dtw.StepPattern(np.array(steps, float)))
    found = sodp_compare(a, b, order=15, penalty=0.0)
    assert found.distance == pytest.approx(peer.distance / len(peer.index1))


def test_sodp_charges_for_each_skip():
    (word,) = random_words(9)
    assert sodp_compare(word[::2], word, penalty=0.5).distance == pytest.approx(4 * 0.5 / 5)


@pytest.mark.parametrize("order", range(1, 6))
def test_rotated_coordinates_change_neither_the_distance_nor_the_count(order):
    a, b = random_words(30, 37)
    assert sodp_compare(a, b, order, rotated=True) == sodp_compare(a, b, order)


def test_extended_sodp_saves_work_only_where_the_path_is_close():
    a, b = random_words(40, 40)
    assert sodp_compare(a, b, stride_distance=0.01) == sodp_compare(a, b)
    extended = sodp_compare(a, a, stride_distance=0.01)
    assert extended.distance == 0
    assert extended.computations < sodp_compare(a, a).computations
