"""The mathematics of a correction, against brute force."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_softmax

from decoder.search.forward_backward import KnownStrings
from decoder.speakers.correction import Examples
from decoder.support.lbfgs import minimised

BLANK, TOKENS = 0, 3
STRINGS, LENGTHS = [(1,), (1, 1), (2, 1, 2)], [1, 5, 6]


def timings(string, length):
    for path in itertools.product(range(TOKENS), repeat=length):
        if tuple(token for token, _ in itertools.groupby(path) if token != BLANK) == string:
            yield list(path)


def test_occupancy_is_the_sum_over_all_timings():
    rng = np.random.default_rng(0)
    parts = [rng.dirichlet(np.ones(TOKENS), each).astype(np.float32) for each in LENGTHS]
    found = KnownStrings(STRINGS, LENGTHS, BLANK).occupancy(np.concatenate(parts))
    shares, totals = [], []
    for string, part in zip(STRINGS, parts, strict=True):
        paths = list(timings(string, len(part)))
        likelihoods = [part[range(len(part)), path].prod() for path in paths]
        shares.append(np.average(np.eye(TOKENS)[paths], axis=0, weights=likelihoods))
        totals.append(sum(likelihoods))
    assert found.shares == pytest.approx(np.concatenate(shares), abs=1e-5)
    assert found.log_likelihoods == pytest.approx(np.log(totals), abs=1e-5)


def test_a_long_string_does_not_underflow():
    string = (1, 2) * 500
    probabilities = np.eye(TOKENS, dtype=np.float32)[list(string)] / 10
    found = KnownStrings([string], [1000], BLANK).occupancy(probabilities)
    assert found.log_likelihoods == pytest.approx([1000 * np.log(0.1)])


def test_lbfgs_finds_the_bottom_of_rosenbrocks_valley():
    def valley(point):
        x, y = point
        slope = [2 * (x - 1) - 400 * x * (y - x**2), 200 * (y - x**2)]
        return (x - 1) ** 2 + 100 * (y - x**2) ** 2, np.array(slope)

    found = minimised(valley, np.array([0.0, 1.0]), most_steps=100, tolerance=1e-9)
    assert found == pytest.approx([1, 1], abs=1e-4)


def examples(copies):
    rng = np.random.default_rng(1)
    rows = [rng.normal(3, 1, (each, 2)).astype(np.float32) for each in LENGTHS]
    scores = [log_softmax(rng.normal(size=(each, TOKENS)), axis=1) for each in LENGTHS]
    scores = [each.astype(np.float32) for each in scores]
    return Examples(rows * copies, scores * copies, STRINGS * copies, BLANK)


def test_no_other_size_of_the_correction_fits_much_better():
    """With hardly any penalty, the fit must end near the least loss along its own direction."""
    taught = examples(1)
    correction = taught.fitted(penalty=1e-9)
    best = minimize(
        lambda size: taught.losses(correction * np.float32(size[0])).sum(),
        [1.0],
        method="Nelder-Mead",
    )
    assert taught.losses(correction).sum() < best.fun + 0.05 < taught.losses(None).sum() - 1


def test_more_of_the_same_recordings_make_the_correction_no_larger():
    once, often = examples(1).fitted(0.05), examples(10).fitted(0.05)
    assert often == pytest.approx(once, abs=0.1 * float(np.abs(once).max()))
    assert np.abs(examples(1).fitted(0.5)).max() < np.abs(once).max() / 2
