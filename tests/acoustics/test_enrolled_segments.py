"""Segment models and parts of equal energy, against answers worked out another way."""

from itertools import combinations, product

import numpy as np
import pytest

from decoder.acoustics.enrolled.equal_energy import energy_pattern, equal_parts
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.acoustics.enrolled.quantiser import FUZZINESS, SegmentQuantiser, fuzzy_labels
from decoder.acoustics.enrolled.registered import (
    AbsoluteEnergyMatcher,
    LearningEnergyMatcher,
    SquaredEnergyMatcher,
)
from decoder.acoustics.enrolled.segment_models import WordModel, dendroid, joint, markov
from decoder.acoustics.enrolled.segments import SEGMENT_FRAMES, SEGMENTS
from decoder.acoustics.methods import METHOD_NAMES, make_matcher

METHODS = [name for name in METHOD_NAMES if name.startswith(("segment-", "energy-"))]


def tones(*pitches, seconds=0.2):
    time = np.arange(int(seconds * SAMPLE_RATE)) / SAMPLE_RATE
    waves = [0.3 * np.sin(2 * np.pi * pitch * time) for pitch in pitches]
    return np.concatenate(waves).astype(np.float32)


TAKES = [Take("up", tones(500, 2000)), Take("down", tones(2000, 500))]


def random_labels(seed, takes, segments, codes):
    return np.random.default_rng(seed).dirichlet(np.full(codes, 0.3), (takes, segments))


def tree_score(observed, edges):
    """Multiply conditionals outwards from segment 0; minus infinity unless the edges span."""
    reached, score = {0}, observed.single[0]
    for _ in edges:
        for parent, child in [*edges, *(edge[::-1] for edge in edges)]:
            if parent in reached and child not in reached:
                reached.add(child)
                score += observed.pair[parent, child] - observed.single[parent]
    return score if len(reached) == len(observed.single) else -np.inf


@pytest.mark.parametrize("seed", range(5))
def test_dendroid_is_the_best_of_all_spanning_trees(seed):
    utterance, *takes = random_labels(seed, takes=7, segments=5, codes=3)
    observed = WordModel(np.array(takes)).observe(utterance)
    edge_sets = combinations(combinations(range(5), 2), 4)
    best = max(tree_score(observed, edges) for edges in edge_sets)
    assert dendroid(observed) == pytest.approx(best)


@pytest.mark.parametrize(("score", "segments"), [(markov, 4), (dendroid, 2), (joint, 2)])
def test_probabilities_of_all_code_sequences_sum_to_one(score, segments):
    model = WordModel(random_labels(0, takes=5, segments=segments, codes=3))
    sequences = product(np.eye(3), repeat=segments)
    total = sum(np.exp(score(model.observe(np.array(labels)))) for labels in sequences)
    assert total == pytest.approx(1)


def test_joint_model_counts_each_pair_once():
    uniform = np.full((1, 4, 3), 1 / 3)
    assert joint(WordModel(uniform).observe(uniform[0])) == pytest.approx(6 * np.log(1 / 9))


def test_fuzzy_labels_are_the_memberships_of_c_means():
    three_times_weaker = 3 ** (FUZZINESS - 1)
    labels = fuzzy_labels(np.array([[1, three_times_weaker], [5, 0]], np.float32))
    np.testing.assert_allclose(labels, [[0.75, 0.25], [0, 1]], atol=1e-6)


def test_codes_are_the_centres_of_each_segments_clusters():
    patterns = np.array([[0, 7], [2, 50], [20, 9], [24, 52]], np.float32)[..., np.newaxis]
    assert SegmentQuantiser(patterns, size=2).codes[..., 0].tolist() == [[1, 22], [8, 51]]


def test_parts_have_equal_energy_even_where_a_cut_divides_a_frame():
    energies = np.array([[6, 0], [0, 0], [0, 1], [0, 1]], np.float32)
    np.testing.assert_allclose(equal_parts(energies, 2), [[1, 0], [0.5, 0.5]])


def test_energy_pattern_ignores_loudness_and_pace():
    slow_and_soft = tones(500, 2000, seconds=0.6) / 10
    usual = tones(500, 2000, seconds=0.4)
    np.testing.assert_allclose(energy_pattern(slow_and_soft), energy_pattern(usual), atol=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_one_take_of_each_word_is_enough(method):
    matcher = make_matcher(method, TAKES)
    distances = matcher.match(tones(2020, 505, seconds=0.3)).distances
    assert 0 <= distances["down"] < distances["up"]


@pytest.mark.parametrize("method", METHODS)
def test_a_scrap_of_silence_has_finite_distances(method):
    distances = make_matcher(method, TAKES).match(np.zeros(10, np.float32)).distances
    assert np.isfinite(list(distances.values())).all()


@pytest.mark.parametrize("method", METHODS)
def test_only_the_learning_method_changes_as_it_listens(method):
    matcher = make_matcher(method, TAKES)
    heard = tones(500, 2000, seconds=0.25)
    first, second = matcher.match(heard), matcher.match(heard)
    assert (first != second) == (method == "energy-learning")


def test_work_stops_growing_once_the_codebook_is_full():
    matcher = make_matcher("segment-joint", TAKES * 20)
    assert matcher.match(tones(500)).computations == 32 * SEGMENTS * SEGMENT_FRAMES


@pytest.mark.parametrize(("kind", "norm"), [(SquaredEnergyMatcher, 2), (AbsoluteEnergyMatcher, 1)])
def test_energy_distance_is_a_power_of_a_norm(kind, norm):
    up, down = TAKES
    difference = (energy_pattern(up.samples) - energy_pattern(down.samples)).ravel()
    expected = np.linalg.norm(difference, norm) ** norm
    assert kind(TAKES).match(up.samples).distances["down"] == pytest.approx(expected, rel=1e-5)


def recognise(matcher, samples):
    """Ishii's decision: the nearest word, or None if the speaker should say it again."""
    distances = matcher.match(samples).distances
    word = min(distances, key=distances.get)
    return word if distances[word] <= matcher.threshold else None


@pytest.mark.parametrize("kind", [SquaredEnergyMatcher, AbsoluteEnergyMatcher])
def test_a_word_far_from_every_take_is_rejected(kind):
    matcher = kind(TAKES)
    assert recognise(matcher, tones(500, 2000, seconds=0.25)) == "up"
    assert recognise(matcher, tones(1000, 3000)) is None


def test_learning_halves_the_gap_to_an_accepted_word_only():
    matcher = LearningEnergyMatcher(TAKES)
    heard = tones(500, 2000, seconds=0.25)
    before = matcher.match(heard).distances
    assert recognise(matcher, tones(1000, 3000)) is None
    after = matcher.match(heard).distances
    assert after["up"] == pytest.approx(before["up"] / 4, rel=1e-3)
    assert after["down"] == before["down"]
