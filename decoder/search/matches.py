"""Phone matches: the only place where units meet frames."""

from decoder.search.records import Tables, Workspace
from decoder.support.arrays import IMPOSSIBLE, Doubles, Floats, Records
from decoder.support.compiled import inline


@inline
def advance_matches(tables: Tables, work: Workspace, frame_scores: Floats) -> None:
    """Take one Viterbi step in every match. Its scores count from 0 at its first frame."""
    for index in work.match_order[: work.tally[0].matches]:
        match = work.matches[index]
        scores = work.match_scores[index]
        entering = 0.0 if match.is_new else IMPOSSIBLE
        match.best, scores[match.state_count] = advance(
            tables.unit_states, match.first_state, match.state_count, scores, entering, frame_scores
        )
        match.is_new = False
        match.is_needed = False


@inline
def advance(
    states: Records, first: int, count: int, scores: Doubles, entering: float, frame_scores: Floats
) -> tuple[float, float]:
    """One Viterbi step through a unit. Returns the best score inside it, and that of leaving."""
    best = leaving = one_back = two_back = IMPOSSIBLE
    for index in range(count):
        state, before = states[first + index], scores[index]
        arriving = max(entering + state.enter, one_back + state.step, two_back + state.skip)
        score = max(arriving, before + state.stay) + frame_scores[state.column]
        scores[index] = score
        best = max(best, score)
        leaving = max(leaving, score + state.leave)
        one_back, two_back = before, one_back
    return best, leaving


@inline
def drop_unused_matches(work: Workspace) -> None:
    tally = work.tally[0]
    for index in range(tally.cells):
        work.matches[work.cells[index].match].is_needed = True
    order = work.match_order
    kept = 0
    for index in range(tally.matches):
        match = order[index]
        order[index], order[kept] = order[kept], match
        kept += work.matches[match].is_needed
    tally.matches = kept


@inline
def match_from_next_frame(tables: Tables, work: Workspace, unit: int) -> int:
    """The match of a unit that begins with the next frame. All who ask get the same one."""
    tally = work.tally[0]
    first_state = tables.first_state[unit]
    index = int(work.new_match_of_unit[unit])
    match = work.matches[index]
    if match.is_new and match.first_state == first_state:  # else it is from an earlier frame
        return index

    index = int(work.match_order[tally.matches])
    match = work.matches[index]
    match.first_state = first_state
    match.state_count = tables.first_state[unit + 1] - first_state
    match.is_new = True
    for offset in range(match.state_count):
        work.match_scores[index, offset] = IMPOSSIBLE
    work.new_match_of_unit[unit] = index
    tally.matches += 1
    tally.matches_made += 1
    return index
