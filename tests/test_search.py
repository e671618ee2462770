"""The kernels against brute force and against the plain Python twin, on made-up scores."""

import math

import numpy as np
import pytest
from search_cases import TUNING, brute_force, random_case

from decoder import limits
from decoder.search import memory
from decoder.search.twin import Twin

ANY_WORDS = 'start: ("one" | "two" | "three")+'


@pytest.mark.parametrize("seed", range(60))
def test_without_pruning_the_best_sentence_is_that_of_brute_force(seed):
    case = random_case(seed, frames=6)
    expected, found = brute_force(case), case.decode()
    assert len(found) == min(1, len(expected))
    for path in found:
        assert path.score == pytest.approx(expected[0][1])
        assert dict(expected)[path.words] == pytest.approx(path.score)  # homophones can tie


@pytest.mark.parametrize("seed", range(100, 140))
def test_without_pruning_the_kernels_agree_with_the_twin(seed):
    case = random_case(seed, frames=7)
    twin = Twin(case.language(), case.pronunciations.get, case.units, TUNING)
    expected = twin.best_sentence(case.scores)
    assert [path.score for path in case.decode()] == pytest.approx(list(expected or ())[:1])


@pytest.mark.parametrize("seed", range(10))
def test_pieces_and_earlier_utterances_change_nothing(seed):
    case = random_case(seed, frames=30)
    search = case.search()
    search.start(8.0)
    search.feed(case.scores[::-1])
    search.start(8.0)
    for piece in np.array_split(case.scores, [0, 1, 2, 9, 9, 20]):
        search.feed(piece)
    assert search.endings().sentences == case.decode(beam=8.0)


@pytest.mark.parametrize("seed", range(10))
def test_making_room_changes_nothing(seed, monkeypatch):
    case = random_case(seed, frames=200, grammar=ANY_WORDS)
    expected = case.decode(beam=30.0)
    monkeypatch.setattr(memory, "_FIRST_SIZE", 16)
    assert case.decode(beam=30.0) == expected != ()


def test_words_and_pauses_cover_the_frames_in_order():
    (path,) = random_case(1, frames=200, grammar=ANY_WORDS).decode()
    bounds = [frame for segment in path.segments for frame in (segment.start, segment.end)]
    assert bounds == sorted(bounds)
    assert bounds[0] >= 0
    assert bounds[-1] <= 200
    assert all(segment.start < segment.end for segment in path.segments)


@pytest.mark.parametrize(("limit", "value"), [("MAX_LIVE_CELLS", 30), ("MAX_WORD_ENDS", 4)])
def test_at_a_limit_the_beam_narrows_and_the_counters_say_so(limit, value, monkeypatch):
    case = random_case(1, frames=200, grammar=ANY_WORDS)
    free = case.search()
    monkeypatch.setattr(limits, limit, value)
    capped = case.search()
    for search in (free, capped):
        search.start(math.inf)
        search.feed(case.scores)
    assert capped.stats().beam_narrowed
    assert not free.stats().beam_narrowed
    assert capped.stats().phone_cells < free.stats().phone_cells
    assert capped.leading_path().segments
