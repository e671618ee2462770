"""Allocating a workspace, and making room in it by forgetting what no active cell leads back to."""

import numpy as np
from numpy.typing import NDArray

from decoder.search import records
from decoder.search.intrinsics import copy
from decoder.search.records import NONE, Tables, Workspace
from decoder.search.sites import BUCKETS_A_MATCH, FIRST_BUCKETS
from decoder.support.arrays import IMPOSSIBLE, Record, Records, table
from decoder.support.compiled import inline, kernel
from decoder.support.pages import paged_zeros

_FIRST_SIZE = 1 << 14  # of the arrays that grow
_FAN_SITES = 1 << 16  # that are kept


def new_workspace(tables: Tables, most_matches: int, most_word_ends: int) -> Workspace:
    """Arrays of fixed size are as large as the limits; pages that are never used cost nothing."""
    matches = 2 * most_matches  # the active ones, and as many new ones
    fan_sites = max(_FAN_SITES, 2 * len(tables.context))
    places = 1 + int(np.diff(tables.first_state).max())
    return Workspace(
        options=table(records.OPTIONS, most_matches=most_matches),
        tally=np.zeros(1, records.TALLY),
        moving=np.zeros(1, records.TOKEN),
        entrants=paged_zeros(matches, records.ENTRANT),
        matches=paged_zeros(matches, records.PHONE_MATCH),
        match_order=np.arange(matches, dtype=records.Index),
        tokens=paged_zeros((matches, places), records.TOKEN),
        buckets=paged_zeros(max(FIRST_BUCKETS, slots_for(BUCKETS_A_MATCH * matches)), np.int32),
        fan_slots=empty_slots(fan_sites // 2 - 1),
        fan_sites=paged_zeros(fan_sites, records.SITE),
        site_of_unit=np.zeros(len(tables.first_state), records.Index),
        word_ends=paged_zeros(most_word_ends, records.HYPOTHESIS),
        word_slots=paged_zeros(_FIRST_SIZE, records.SLOT),
        joins=paged_zeros(_FIRST_SIZE, records.JOIN),
        hypotheses=paged_zeros(_FIRST_SIZE, records.HYPOTHESIS),
        word_cells=paged_zeros(_FIRST_SIZE, records.WORD_CELL),
        waiting=paged_zeros(_FIRST_SIZE, records.WAITING),
    )


def slots_for(keys: int) -> int:
    """A size of hash table that leaves half of it empty."""
    return max(16, 1 << (2 * keys).bit_length())


def empty_slots(keys: int) -> Records:
    slots = np.zeros(slots_for(keys), records.SLOT)
    slots["value"] = NONE
    return slots


def with_room(work: Workspace) -> Workspace:
    """The workspace, with room for this frame's word ends and as much again."""
    _forget_dead_ends(work)
    tally = work.tally[0]
    slots = slots_for(int(max(tally["word_ends"], tally["joins"])))
    return work._replace(
        hypotheses=grown(work.hypotheses, 2 * (tally["hypotheses"] + tally["word_ends"])),
        word_cells=grown(work.word_cells, 2 * (tally["word_cells"] + tally["joins"])),
        waiting=grown(work.waiting, 2 * (tally["waiting"] + tally["joins"])),
        joins=grown(work.joins, tally["joins"]),
        word_slots=grown(work.word_slots, slots),
    )


def grown(array: Records, size: int) -> Records:
    """The array itself if it has this size, else a copy of at least twice its length."""
    if size <= len(array):
        return array
    larger = np.zeros(max(size, 2 * len(array)), array.dtype)
    larger[: len(array)] = array
    return larger


def _forget_dead_ends(work: Workspace) -> None:
    tally = work.tally[0]
    new_word_cell = np.full(tally["word_cells"], NONE, np.int32)
    new_hypothesis = np.full(tally["hypotheses"], NONE, np.int32)
    _compact_word_cells(work, new_word_cell)
    _compact_hypotheses(work, new_hypothesis)


@kernel
def _compact_word_cells(work: Workspace, new_index: NDArray[np.int32]) -> None:
    tally = work.tally[0]
    _renumber_tokens(work, new_index, True)

    tally.word_cells = tally.waiting = 0
    for index in range(len(new_index)):
        if new_index[index] == NONE:
            continue
        word_cell = work.word_cells[index]
        for offset in range(word_cell.waiting_count):
            copy(
                work.waiting[tally.waiting + offset], work.waiting[word_cell.first_waiting + offset]
            )
        word_cell.first_waiting = tally.waiting
        tally.waiting += word_cell.waiting_count
        new_index[index] = tally.word_cells
        copy(work.word_cells[tally.word_cells], word_cell)
        tally.word_cells += 1

    _renumber_tokens(work, new_index, False)


@inline
def _renumber_tokens(work: Workspace, new_index: NDArray[np.int32], only_mark: bool) -> None:
    tally = work.tally[0]
    for index in range(tally.entrants):
        _renumber(work.entrants[index].token, new_index, only_mark)
    for index in work.match_order[: tally.matches]:
        for place in range(work.matches[index].state_count + 1):
            _renumber(work.tokens[index, place], new_index, only_mark)


@inline
def _renumber(token: Record, new_index: NDArray[np.int32], only_mark: bool) -> None:
    if token.score == IMPOSSIBLE:
        return
    if only_mark:
        new_index[token.word_cell] = 0
    else:
        token.word_cell = new_index[token.word_cell]


@kernel
def _compact_hypotheses(work: Workspace, new_index: NDArray[np.int32]) -> None:
    tally = work.tally[0]
    for index in range(tally.waiting):
        new_index[work.waiting[index].hypothesis] = 0
    for index in range(len(new_index) - 1, 0, -1):  # a parent comes before its children
        if new_index[index] != NONE and work.hypotheses[index].parent != NONE:
            new_index[work.hypotheses[index].parent] = 0

    tally.hypotheses = 0
    for index in range(len(new_index)):
        if new_index[index] == NONE:
            continue
        hypothesis = work.hypotheses[index]
        if hypothesis.parent != NONE:
            hypothesis.parent = new_index[hypothesis.parent]
        new_index[index] = tally.hypotheses
        copy(work.hypotheses[tally.hypotheses], hypothesis)
        tally.hypotheses += 1

    for index in range(tally.waiting):
        work.waiting[index].hypothesis = new_index[work.waiting[index].hypothesis]
    for index in range(tally.word_ends):
        end = work.word_ends[index]
        if end.parent != NONE:
            end.parent = new_index[end.parent]
