"""Dropping phone cells that can no longer win.

Cells keep one copy of a tree for each start frame, where an ordinary Viterbi search would merge
them. Cells at one *site* (the same node and unit) face the same frames from here on. So a cell is
useless once, in each of its states, every hypothesis that waits for it does at least as well in
the leading cell of that state. This changes no score.
"""

import numpy as np

from decoder.search.hashing import Key, clear, find, mix, put
from decoder.search.records import NONE, Tables, Workspace
from decoder.support.arrays import IMPOSSIBLE, Record
from decoder.support.compiled import inline

_ROUNDING = 1e-8  # nats; CTC paths often tie, and the last bit must not keep all their copies


@inline
def drop_outdone_cells(work: Workspace) -> None:
    tally = work.tally[0]
    _find_leaders(work)
    kept = 0
    for index in range(tally.cells):
        cell = work.cells[index]
        can_win = _can_win(work, cell, index)
        work.cells[kept] = cell
        kept += can_win
    tally.cells = kept


@inline
def is_exit_outdone(work: Workspace, cell: Record, score: float) -> bool:
    leader = work.leaders[cell.site, work.matches[cell.match].state_count]
    if leader.word_cell == cell.word_cell and leader.score == score:
        return False
    floor = work.tally[0].floor - cell.lookahead
    return _is_outdone(work, cell.word_cell, score, leader.word_cell, leader.score, floor)


@inline
def is_entry_outdone(
    tables: Tables, work: Workspace, site_key: Key, unit: int, word_cell: int, score: float
) -> bool:
    """Whether the cells at a site do better by staying than a new one would by entering."""
    tally = work.tally[0]
    site = find(work.site_slots, tally.site_slots, site_key).value
    if site == NONE:
        return False
    first_state = tables.first_state[unit]
    for offset in range(tables.first_state[unit + 1] - first_state):
        state = tables.unit_states[first_state + offset]
        if state.enter == IMPOSSIBLE:
            continue
        leader = work.leaders[site, offset]
        entering, staying = score + state.enter, leader.score + state.stay
        if not _is_outdone(work, word_cell, entering, leader.word_cell, staying, tally.floor):
            return False
    return True


@inline
def _find_leaders(work: Workspace) -> None:
    """Find the best cell in each state of each site. A site takes its first cell's index."""
    tally = work.tally[0]
    tally.site_slots = clear(work.site_slots, 2 * tally.cells)
    tally.sites = tally.cells
    for index in range(tally.cells):
        cell = work.cells[index]
        slot = find(work.site_slots, tally.site_slots, cell.site_key)
        is_first = slot.value == NONE
        cell.site = index if is_first else slot.value
        put(slot, cell.site_key, cell.site)
        for offset in range(work.matches[cell.match].state_count + 1):
            score = cell.entry + work.match_scores[cell.match, offset]
            leader = work.leaders[cell.site, offset]
            if is_first | (score > leader.score):
                leader.score = score
                leader.cell = index
                leader.word_cell = cell.word_cell


@inline
def _can_win(work: Workspace, cell: Record, index: int) -> bool:
    floor = work.tally[0].floor - cell.lookahead
    states = work.matches[cell.match].state_count + 1
    leads = False
    for offset in range(states):
        leader = work.leaders[cell.site, offset]
        leads |= (leader.cell == index) & (leader.score > floor)
    if leads | (work.word_cells[cell.word_cell].waiting_count == 1):
        return leads

    for offset in range(states):
        score = cell.entry + work.match_scores[cell.match, offset]
        leader = work.leaders[cell.site, offset]
        if score > floor and not _is_outdone(
            work, cell.word_cell, score, leader.word_cell, leader.score, floor
        ):
            return True
    return False


@inline
def _is_outdone(
    work: Workspace, word_cell: int, score: float, other: int, other_score: float, floor: float
) -> bool:
    """Whether each hypothesis of `word_cell` is below the floor or does as well in `other`."""
    if other_score < score:
        return False
    # Cells of one site are of one family, so a lone hypothesis is the best of the other cell too.
    if word_cell == other or work.word_cells[word_cell].waiting_count == 1:
        return True
    comparison = work.comparisons[mix(word_cell, other) & np.uint64(len(work.comparisons) - 1)]
    if comparison.word_cell != word_cell or comparison.other != other:
        _compare(work, word_cell, other, comparison)
    if score + comparison.advantage > other_score + _ROUNDING:
        return False
    return bool(score - comparison.lag_of_unmatched <= floor)


@inline
def _compare(work: Workspace, word_cell: int, other: int, comparison: Record) -> None:
    comparison.word_cell = word_cell
    comparison.other = other
    comparison.advantage = 0.0
    comparison.lag_of_unmatched = np.inf
    first = work.word_cells[word_cell].first_waiting
    for index in range(first, first + work.word_cells[word_cell].waiting_count):
        waiting = work.waiting[index]
        lag_there = _lag_in(work, work.word_cells[other], waiting.future)
        if lag_there == np.inf:
            comparison.lag_of_unmatched = min(comparison.lag_of_unmatched, waiting.lag)
        else:
            comparison.advantage = max(comparison.advantage, lag_there - waiting.lag)


@inline
def _lag_in(work: Workspace, word_cell: Record, future: Key) -> float:
    first = word_cell.first_waiting
    for index in range(first, first + word_cell.waiting_count):
        if work.waiting[index].future == future:
            return float(work.waiting[index].lag)
    return np.inf
