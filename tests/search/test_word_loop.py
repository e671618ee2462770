"""The loop of common words against trying every string of words, on made-up scores."""

import math

import numpy as np
import pytest
from attrs import evolve
from search_cases import align, random_case, units_of

from decoder.search.loops.word_loop import WordLoop
from decoder.search.loops.word_tree import leaf_of, phones_at, word_tree
from decoder.search.records import NONE

# Log probabilities. Some words begin others, and some share their beginnings.
WORDS = {(0,): -2.5, (0, 1): -0.5, (0, 1, 2): -1.5, (0, 2): -3.0, (2, 1): -1.0, (1, 1, 0): -2.0}
NO_PRUNING = 1e6


def loop_of(words, beam=NO_PRUNING):
    nodes = word_tree(words)
    return WordLoop(nodes, -nodes["log_probability"], beam, frame_rate=100)


def case_without_context(seed, frames):
    """The loop is exact only where a phone sounds the same beside any neighbour."""
    case = random_case(seed, frames)
    units = case.units
    by_context = np.broadcast_to(units.free_units[:, None, None], units.by_context.shape)
    contiguous = {"by_context": by_context.copy(), "free_units": units.free_units.copy()}
    return evolve(case, units=evolve(units, **contiguous))


def strings_of(words, room):
    for word in words:
        if len(word) <= room:
            yield (word,)
            yield from ((word, *rest) for rest in strings_of(words, room - len(word)))


def brute_force(case, words):
    return {
        string: align(case, units_of(case.units, string)) + sum(map(words.get, string))
        for string in strings_of(words, len(case.scores))
    }


def assert_is_best_of(found, scores):
    best = max(scores.values())
    assert found.score == pytest.approx(best, abs=1e-3)
    assert scores.get(found.words, -math.inf) == pytest.approx(best, abs=1e-3)


def test_the_tree_holds_each_word_once_and_no_other():
    nodes = word_tree(WORDS)
    assert [phones_at(nodes, leaf_of(nodes, word)) for word in WORDS] == list(WORDS)
    assert np.count_nonzero(nodes["child_count"] == 0) == len(WORDS)
    assert {leaf_of(nodes, word) for word in [(1,), (1, 1), (0, 1, 2, 0)]} == {NONE}


@pytest.mark.parametrize("seed", range(20))
def test_without_pruning_the_best_words_are_those_of_brute_force(seed):
    case = case_without_context(seed, frames=6)
    found = loop_of(WORDS).explain(case.scores, case.units, (3, 3))
    assert_is_best_of(found, brute_force(case, WORDS))


@pytest.mark.parametrize("seed", range(20, 30))
def test_barred_words_are_as_if_the_tree_lacked_them(seed):
    case = case_without_context(seed, frames=6)
    loop = loop_of(WORDS)
    barred = [*loop.explain(case.scores, case.units, (3, 3)).words[:1], (2, 2, 2)]
    others = {word: score for word, score in WORDS.items() if word not in barred}
    found = loop.explain(case.scores, case.units, (3, 3), barred)
    assert_is_best_of(found, brute_force(case, others))


@pytest.mark.parametrize("seed", range(30, 45))
def test_a_lone_word_hears_both_its_neighbours(seed):
    case = random_case(seed, frames=9)
    units = evolve(case.units, free_units=case.units.free_units.copy())
    neighbours = (seed % 3, seed % 4)
    costly = {word: score - 200 for word, score in WORDS.items()}  # so a second word never pays
    expected = {}
    for word, score in costly.items():
        between = units_of(units, [neighbours[:1], word, neighbours[1:]])[1:-1]
        expected[word,] = align(case, between) + score
    assert_is_best_of(loop_of(costly).explain(case.scores, units, neighbours), expected)


def test_a_narrow_beam_loses_paths_and_invents_none():
    losses = []
    for seed in range(20):
        case = case_without_context(seed, frames=40)
        narrow, wide = (
            loop_of(WORDS, beam).explain(case.scores, case.units, (3, 3)).score
            for beam in (3.0, NO_PRUNING)
        )
        assert narrow <= wide + 1e-3
        losses.append(narrow < wide - 1e-3)
    assert any(losses)


def test_frames_that_are_too_few_for_any_word_have_no_explanation():
    case = case_without_context(0, frames=2)
    found = loop_of({(0, 1, 2): -1.0}).explain(case.scores, case.units, (3, 3))
    assert (found.score, found.words) == (-math.inf, ())
