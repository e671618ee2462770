"""The SIMD mixture scorer against the formula written out in numpy."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from attrs import evolve

from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures, MixtureScorer
from decoder.acoustics.models import load_model

ROOT = Path(__file__).resolve().parents[2]


def plain_scores(mixtures, columns, vectors):
    codebooks = mixtures.codebooks[columns]
    total = 0
    for stream in mixtures.streams:
        offsets = vectors[:, None, None, stream.values].astype(float) - stream.means[codebooks]
        variances = stream.variances[codebooks]
        densities = -0.5 * (np.log(2 * np.pi * variances) + offsets**2 / variances).sum(axis=3)
        densities[:, ~stream.usable[codebooks]] = -np.inf
        bests = np.maximum(densities.max(axis=2, keepdims=True), -1e30)  # if none is usable
        shares = np.maximum(np.exp(densities - bests) - np.exp(-mixtures.reach), 0)
        with np.errstate(divide="ignore"):
            mixed = bests[..., 0] + np.log(np.sum(shares * stream.weights[:, columns].T, axis=2))
        total += np.maximum(mixed, densities.max(axis=(1, 2))[:, None] + mixtures.floor)
    return total


def random_mixtures(widths, codebook_count, gaussians, floor):
    random = np.random.default_rng(1)
    streams = []
    for values in np.split(random.permutation(sum(widths)), np.cumsum(widths)[:-1]):
        shape = (codebook_count, gaussians, len(values))
        stream = FeatureStream(
            values=values,
            means=random.normal(0, 2, shape).astype(np.float32),
            variances=random.uniform(0.3, 3, shape).astype(np.float32),
            usable=random.random(shape[:2]) > 0.1,
            weights=random.dirichlet(np.ones(gaussians), 30).T.astype(np.float32),
        )
        streams.append(stream)
    return Mixtures(tuple(streams), np.arange(30, dtype=np.int32) % codebook_count, floor)


def random_vectors(count, size):
    return np.random.default_rng(2).normal(0, 4, (count, size)).astype(np.float32)


@pytest.mark.parametrize(
    ("widths", "codebook_count", "gaussians", "floor"),
    [([9], 30, 1, -70.0), ([9], 30, 6, -42.0), ([4, 2, 3], 4, 16, -14.0), ([4, 5], 1, 7, -3.0)],
    ids=["one Gaussian", "continuous", "tied by phone", "one codebook"],
)
@pytest.mark.parametrize("frame_count", [1, 32, 77])
def test_scores_follow_the_formula(widths, codebook_count, gaussians, floor, frame_count):
    mixtures = random_mixtures(widths, codebook_count, gaussians, floor)
    columns = np.array([7, 29, 0, 3, 7, 12, 11, 19, 15, 23], np.int32)
    vectors = random_vectors(frame_count, 9)
    scores = MixtureScorer(mixtures, columns)(vectors)
    np.testing.assert_allclose(scores, plain_scores(mixtures, columns, vectors), 1e-5, 1e-4)


def test_the_default_model_follows_the_formula():
    model = load_model()
    columns = np.arange(5125, 0, -41, dtype=np.int32)
    vectors = np.vstack([random_vectors(4, 39), np.zeros((1, 39), np.float32)])
    expected = plain_scores(model.mixtures, columns, vectors)
    np.testing.assert_allclose(model.scorer(columns)(vectors), expected, atol=1e-3)


def test_a_pair_of_frames_gets_the_score_of_its_mean():
    mixtures, columns = random_mixtures([4, 5], 4, 16, -14.0), np.arange(30, dtype=np.int32)
    vectors = random_vectors(77, 9)
    means = np.vstack([vectors[:-1].reshape(-1, 2, 9).mean(axis=1), vectors[-1:]])
    expected = plain_scores(mixtures, columns, means).repeat(2, axis=0)[:-1]
    paired = MixtureScorer(evolve(mixtures, stride=2), columns)
    np.testing.assert_allclose(paired(vectors), expected, 1e-5, 1e-4)


def test_collapsed_gaussians_are_disabled():
    assert sum(np.sum(~stream.usable) for stream in load_model().mixtures.streams) == 17


def test_a_frame_scores_the_same_in_any_block_and_any_thread():
    scorer = load_model().scorer(np.arange(0, 300, dtype=np.int32))
    vectors = random_vectors(100, 39)
    with ThreadPoolExecutor(4) as pool:
        pieces = list(pool.map(scorer, np.array_split(vectors, 14)))
    np.testing.assert_array_equal(np.vstack(pieces), scorer(vectors))


def test_no_frames_or_no_columns_give_an_empty_matrix():
    model = load_model()
    assert model.scorer(np.arange(3, dtype=np.int32))(random_vectors(0, 39)).shape == (0, 3)
    assert model.scorer(np.arange(0, dtype=np.int32))(random_vectors(2, 39)).shape == (2, 0)


def test_frames_that_are_too_narrow_are_refused():
    with pytest.raises(ValueError, match="39 values"):
        load_model().scorer(np.arange(3, dtype=np.int32))(random_vectors(2, 13))


def test_the_narrowest_vectors_give_the_same_scores(tmp_path):
    """The generic processor has registers of four numbers, as NEON does."""
    np.save(tmp_path / "vectors.npy", random_vectors(70, 39))
    program = """
import numpy as np
from decoder.acoustics.models import load_model
np.save("scores.npy", load_model().scorer(np.arange(300, dtype=np.int32))(np.load("vectors.npy")))
"""
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "PYTHONPATH": str(ROOT)}
    subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=os.environ | generic, check=True
    )
    native = load_model().scorer(np.arange(300, dtype=np.int32))(random_vectors(70, 39))
    np.testing.assert_allclose(np.load(tmp_path / "scores.npy"), native, rtol=1e-5, atol=1e-2)
