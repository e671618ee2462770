"""Phone matches. Here the scores of a frame are added to the tokens, and of two tokens that meet
in one state only the better goes on.
"""

import numpy as np

from decoder.search.intrinsics import copy, count_bits
from decoder.search.narrowing import rank_that_keeps
from decoder.search.records import Index, Tables, Workspace
from decoder.search.sites import close_match, match_at
from decoder.support.arrays import IMPOSSIBLE, Floats, Record, Records
from decoder.support.compiled import inline

# How fast the beam adapts. With e times too many matches, it narrows in one frame by this share of
# its narrowest width.
_STEERING = 0.07
# Of the beam. A hesitation fits any lax vowel, so with all of it a path that has lost its way would
# live on from one vowel to the next.
_HESITATION_SHARE = 0.25


@inline
def admit_entrants(tables: Tables, work: Workspace) -> None:
    """Of the tokens that want to enter a site, the best waits there for the next frame."""
    tally = work.tally[0]
    for index in range(tally.entrants):
        entrant = work.entrants[index]
        match = match_at(tables, work, entrant.site)
        if entrant.token.score > work.tokens[match, 0].score:
            copy(work.tokens[match, 0], entrant.token)
        word_cell = work.word_cells[entrant.token.word_cell]
        tally.word_cells_made += not word_cell.is_walked
        word_cell.is_walked = True
    tally.entrants = 0


@inline
def advance_matches(tables: Tables, work: Workspace, frame_scores: Floats) -> float:
    """Take one Viterbi step in every match, and return the best rank."""
    tally = work.tally[0]
    best, floor, matches_made, cells_made = IMPOSSIBLE, tally.floor, 0, 0
    for index in work.match_order[: tally.matches]:
        match = work.matches[index]
        has_entered = _advance(tables.unit_states, match, work.tokens[index], floor, frame_scores)
        matches_made += has_entered
        cells_made += has_entered * count_bits(match.site.members)
        best = max(best, match.rank)
    tally.matches_made += matches_made
    tally.phone_cells_made += cells_made
    return best


@inline
def _advance(
    states: Records, match: Record, tokens: Records, floor: float, frame_scores: Floats
) -> bool:
    """Move the tokens of one match on by a frame, and say whether a new token got in.

    Going from the last state backwards lets this be done in place.
    """
    floor -= match.site.lookahead
    best, leaving, leaving_place, has_entered = IMPOSSIBLE, IMPOSSIBLE, 0, False
    for place in range(match.state_count, 0, -1):
        state = states[Index(match.first_state + place - 1)]
        score, source = _alive(tokens, place, floor) + state.stay, place
        if place > 1:
            stepping = _alive(tokens, place - 1, floor) + state.step
            score, source = _better(score, source, stepping, place - 1)
        if state.skip > IMPOSSIBLE and place > 2:
            skipping = _alive(tokens, place - 2, floor) + state.skip
            score, source = _better(score, source, skipping, place - 2)
        if state.enter > IMPOSSIBLE:
            score, source = _better(score, source, tokens[0].score + state.enter, 0)
            has_entered |= source == 0
        score += frame_scores[state.column]
        copy(tokens[Index(place)], tokens[Index(source)])
        tokens[Index(place)].score = score
        best = max(best, score)
        if state.leave > IMPOSSIBLE:
            leaving, leaving_place = _better(leaving, leaving_place, score + state.leave, place)
    tokens[0].score = IMPOSSIBLE
    match.rank = best + match.site.lookahead
    match.leaving, match.leaving_place = leaving, leaving_place
    return has_entered


@inline
def _alive(tokens: Records, place: int, floor: float) -> float:
    """The score in a state, or IMPOSSIBLE if it is below the floor, even in an active match."""
    score: float = tokens[Index(place)].score
    return score if score > floor else IMPOSSIBLE


@inline
def _better(score: float, place: int, other_score: float, other_place: int) -> tuple[float, int]:
    """Written so that it compiles to no branch, which the processor could not predict."""
    best = max(score, other_score)
    return best, place if best == score else other_place


@inline
def prune_matches(work: Workspace, best: float) -> None:
    """Set the floor one beam below the best rank, and close the matches beneath it."""
    tally, options = work.tally[0], work.options[0]
    _adapt_beam(tally, options)
    tally.floor = best - tally.beam
    tally.hesitation_floor = best - _HESITATION_SHARE * tally.beam
    _close_matches(work)
    if tally.matches > options.most_matches:
        _narrow(work)


@inline
def _close_matches(work: Workspace) -> None:
    tally, order = work.tally[0], work.match_order
    kept, floor = 0, tally.floor
    for place in range(tally.matches):
        index = order[place]
        order[place], order[Index(kept)] = order[Index(kept)], index
        kept += work.matches[index].rank > floor
    for place in range(kept, tally.matches):
        close_match(work, order[place])
    tally.matches = kept


@inline
def _narrow(work: Workspace) -> None:
    """Keep only the best matches that the cap allows. The idle entrants serve as scratch space."""
    tally, most = work.tally[0], work.options[0].most_matches
    for place in range(tally.matches):
        work.entrants[place].rank = work.matches[work.match_order[place]].rank
    tally.floor = rank_that_keeps(work.entrants, tally.matches, most)
    tally.was_narrowed = True
    _close_matches(work)
    while tally.matches > most:  # they tie
        tally.matches -= 1
        close_match(work, work.match_order[tally.matches])


@inline
def _adapt_beam(tally: Record, options: Record) -> None:
    """A wide beam is cheap where few cells compete, and buys little where many do."""
    if options.narrowest_beam == options.widest_beam:
        return
    step = _STEERING * options.narrowest_beam
    steered = tally.beam + step * np.log(options.target_active / (tally.matches + 1))
    tally.beam = min(options.widest_beam, max(options.narrowest_beam, steered))
