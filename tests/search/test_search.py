"""The kernels against brute force and against the plain Python twin, on made-up scores."""

import math

import numpy as np
import pytest
from attrs import evolve
from search_cases import TUNING, brute_force, random_case

from decoder import limits
from decoder.search import memory
from decoder.search.search import Beam, Search
from decoder.search.twin import Twin

ANY_WORDS = 'start: ("one" | "two" | "three")+'
SHARING_GRAMMARS = (
    'start: ("one"? "two"? W)+',
    'start: "one" W W | "two" W W W W | W+ "three"',
    'start: (W | "two" "three")? W~1..4 "one"?',
    'start: "two" start "two" | W? W',
)


@pytest.mark.parametrize("seed", range(40))
def test_without_pruning_the_best_sentence_is_that_of_brute_force(seed):
    case = random_case(seed, frames=6)
    expected, found = brute_force(case), case.decode()
    assert len(found) == min(1, len(expected))
    for path in found:
        assert path.score == pytest.approx(expected[0][1])
        assert dict(expected)[path.words] == pytest.approx(path.score)  # homophones can tie


@pytest.mark.parametrize("seed", range(100, 118))
def test_without_pruning_the_kernels_agree_with_the_twin(seed):
    case = random_case(seed, frames=7)
    twin = Twin(case.language(), case.pronunciations.get, case.units, TUNING)
    expected = twin.best_sentence(case.scores)
    assert [path.score for path in case.decode()] == pytest.approx(list(expected or ())[:1])


@pytest.mark.parametrize(
    "fillers",
    [
        {"skip_words": [(0,), (1, 2), (1, 0, 2)]},
        {"hesitations": [(0,), (2,), (0, 1)]},
        {"skip_words": [(0,), (1, 2)], "hesitations": [(0,), (2, 1)]},
    ],
)
def test_with_fillers_the_kernels_agree_with_the_twin(fillers):
    tuning = evolve(TUNING, score_scale=0.05)  # a skip word is then cheap enough to win often
    changed = 0
    for seed in range(400, 420):
        case = random_case(seed, frames=7)
        parts = (case.language(), case.pronunciations.get, case.units, tuning)
        expected = Twin(*parts, **fillers).best_sentence(case.scores)
        search = Search(*parts, **fillers, word_cells=seed % 3 > 0)
        search.start(Beam.fixed(math.inf))
        search.feed(case.scores)
        found = [path.score for path in search.endings().sentences]
        assert found == pytest.approx(list(expected or ())[:1]), seed
        changed += found != pytest.approx([path.score for path in case.decode()])
    assert changed >= 5


@pytest.mark.parametrize("seed", range(10))
def test_pieces_and_earlier_utterances_change_nothing(seed):
    case = random_case(seed, frames=30)
    search = case.search()
    search.start(Beam.fixed(8.0))
    search.feed(case.scores[::-1])
    search.start(Beam.fixed(8.0))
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


@pytest.mark.parametrize(("limit", "value"), [("MAX_ACTIVE_CELLS", 30), ("MAX_WORD_ENDS", 4)])
def test_at_a_limit_the_beam_narrows_and_the_counters_say_so(limit, value, monkeypatch):
    case = random_case(1, frames=200, grammar=ANY_WORDS)
    free = case.search()
    monkeypatch.setattr(limits, limit, value)
    capped = case.search()
    for search in (free, capped):
        search.start(Beam.fixed(math.inf))
        search.feed(case.scores)
    assert capped.stats().beam_narrowed
    assert not free.stats().beam_narrowed
    assert capped.stats().phone_cells < free.stats().phone_cells
    assert capped.leading_path().segments


@pytest.mark.parametrize("seed", range(200, 240))
def test_without_pruning_word_cells_change_no_sentence_and_no_score(seed):
    case = random_case(seed, frames=8)
    shared, apart = case.decode(nbest=3), case.decode(nbest=3, word_cells=False)
    assert [path.score for path in shared] == pytest.approx([path.score for path in apart])
    if len(shared) > 1 and shared[0].score > shared[1].score + 1e-6:
        assert shared[0].words == apart[0].words


def work_of(case, beam=math.inf, **options):
    search = case.search(**options)
    search.start(Beam.fixed(beam))
    search.feed(case.scores)
    return search.stats()


def test_word_cells_save_work_where_several_states_go_on_alike():
    case = random_case(1, frames=30, grammar='start: "one"? "two"? "one"? W\nW: "three"')
    assert work_of(case).phone_cells < work_of(case, word_cells=False).phone_cells


def test_without_merging_they_save_work_wherever_a_category_is_awaited():
    case = random_case(1, frames=12, grammar='start: W+\nW: "one" | "two" | "three"')
    shared, apart = (work_of(case, merge=False, word_cells=each) for each in (True, False))
    assert shared.word_cells + shared.phone_cells < apart.phone_cells / 4
    assert shared.hypotheses == apart.hypotheses > 4 * work_of(case).hypotheses


@pytest.mark.parametrize("seed", range(500, 515))
def test_at_no_beam_do_word_cells_make_more_phone_cells(seed):
    grammar = SHARING_GRAMMARS[seed % len(SHARING_GRAMMARS)]
    case = random_case(seed, frames=60, grammar=f'{grammar}\nW: "one" | "two" | "three" "one"?')
    silence = case.units.states["column"][: case.units.first_state[1]]
    for start in (0, 25, 50):
        case.scores[start : start + 10, silence] += 6.0
    runs = [{"beam": beam, "nbest": nbest} for beam in (4, 12, 40, math.inf) for nbest in (1, 3)]
    for run in [*runs, {"beam": 2, "merge": False}]:
        shared, apart = (work_of(case, word_cells=each, **run) for each in (True, False))
        assert shared.phone_matches <= shared.phone_cells <= apart.phone_cells, run


@pytest.mark.parametrize("seed", range(600, 612))
@pytest.mark.parametrize("word_cells", [True, False])
def test_without_merging_the_n_best_are_those_of_brute_force(seed, word_cells):
    case = random_case(seed, frames=5, grammar=ANY_WORDS if seed % 2 else None)
    found = case.decode(nbest=4, merge=False, word_cells=word_cells)
    assert_is_head_of(found, brute_force(case), 4)


def assert_is_head_of(found, expected, count):
    assert len({path.words for path in found}) == len(found)
    assert [path.score for path in found] == pytest.approx([score for _, score in expected[:count]])
    for path in found:
        assert dict(expected)[path.words] == pytest.approx(path.score)


@pytest.mark.parametrize("seed", range(302, 324))
def test_without_pruning_the_n_best_are_those_of_brute_force(seed):
    case = random_case(seed, frames=5, grammar=ANY_WORDS if seed % 2 else None)
    assert_is_head_of(case.decode(nbest=5), brute_force(case), 5)


class EndsAsItBegan:
    """The grammar forgets the first word at once; this must keep such hypotheses apart."""

    def start(self):
        return ()

    def step(self, state, word):
        return (state[0] if state else word, word), -0.1 * len(word)

    def final(self, state):
        return 0.5 if state and state[0] == state[1] else None


class NeverTwoAfterOne:
    def start(self):
        return False

    def step(self, after_one, word):
        return None if after_one and word == "two" else (word == "one", 0.0)

    def final(self, after_one):
        return 0.0


def test_constraints_find_winners_that_the_grammar_alone_merges_away():
    constraints = (EndsAsItBegan(), NeverTwoAfterOne())
    changed = 0
    for seed in range(20):
        case = random_case(seed, frames=5, grammar='start: W W+\nW: "one" | "two" | "three"')
        found = case.decode(constraints=constraints)
        assert_is_head_of(found, brute_force(case, constraints), 1)
        changed += [path.words for path in found] != [path.words for path in case.decode()]
    assert changed >= 3


@pytest.mark.parametrize("seed", range(8))
def test_a_sentence_that_may_begin_anywhere_ends_as_the_best_of_all_beginnings(seed):
    case = random_case(seed, frames=9, grammar='start: "one" ("two" | "three")?')
    search = case.search(begins_anywhere=True)
    search.start(Beam.fixed(math.inf))
    endings = search.feed(case.scores)["ending"]
    for end in range(1, len(case.scores) + 1):
        parts = [evolve(case, scores=case.scores[start:end]) for start in range(end)]
        bests = [(path, len(part.scores)) for part in parts for path in part.decode()]
        path, frames = max(bests, key=lambda each: each[0].score, default=(None, 0))
        if path is None:
            assert endings[end - 1] == -math.inf
        elif path.segments[-1].end == frames:
            assert endings[end - 1] == pytest.approx(path.score, abs=1e-3)
        else:  # it ended earlier, and a pause follows
            assert endings[end - 1] <= path.score + 1e-3
