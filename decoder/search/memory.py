"""Allocating a workspace, and making room in it by forgetting what no active cell leads back to."""

import numpy as np
from numpy.typing import NDArray

from decoder import limits
from decoder.search import records
from decoder.search.records import NONE, Tables, Workspace
from decoder.support.arrays import Records
from decoder.support.compiled import kernel

_FIRST_SIZE = 1 << 14  # of the arrays that grow
_COMPARISONS = 1 << 12  # a power of two


def new_workspace(tables: Tables) -> Workspace:
    """Arrays of fixed size are as large as the limits; pages that are never used cost nothing."""
    cells = limits.MAX_ACTIVE_CELLS
    states_and_exit = int(np.diff(tables.first_state).max()) + 1
    return Workspace(
        options=np.zeros(1, records.OPTIONS),
        tally=np.zeros(1, records.TALLY),
        cells=np.zeros(2 * cells, records.PHONE_CELL),
        entrants=np.zeros(cells, records.PHONE_CELL),
        matches=np.zeros(2 * cells, records.PHONE_MATCH),
        match_order=np.arange(2 * cells, dtype=records.Index),
        match_scores=np.zeros((2 * cells, states_and_exit)),
        new_match_of_unit=np.zeros(len(tables.first_state), records.Index),
        site_slots=np.zeros(slots_for(2 * cells), records.SLOT),
        leaders=np.zeros((cells, states_and_exit), records.LEADER),
        comparisons=np.zeros(_COMPARISONS, records.COMPARISON),
        word_ends=np.zeros(limits.MAX_WORD_ENDS, records.HYPOTHESIS),
        word_slots=np.zeros(_FIRST_SIZE, records.SLOT),
        joins=np.zeros(_FIRST_SIZE, records.JOIN),
        hypotheses=np.zeros(_FIRST_SIZE, records.HYPOTHESIS),
        word_cells=np.zeros(_FIRST_SIZE, records.WORD_CELL),
        waiting=np.zeros(_FIRST_SIZE, records.WAITING),
    )


def slots_for(keys: int) -> int:
    """A size of hash table that leaves half of it empty."""
    return max(16, 1 << (2 * keys).bit_length())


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
    work.comparisons[:] = 0


@kernel
def _compact_word_cells(work: Workspace, new_index: NDArray[np.int32]) -> None:
    tally = work.tally[0]
    for cells in (work.cells[: tally.cells], work.entrants[: tally.entrants]):
        for index in range(len(cells)):
            new_index[cells[index].word_cell] = 0

    tally.word_cells = tally.waiting = 0
    for index in range(len(new_index)):
        if new_index[index] == NONE:
            continue
        word_cell = work.word_cells[index]
        for offset in range(word_cell.waiting_count):
            work.waiting[tally.waiting + offset] = work.waiting[word_cell.first_waiting + offset]
        word_cell.first_waiting = tally.waiting
        tally.waiting += word_cell.waiting_count
        new_index[index] = tally.word_cells
        work.word_cells[tally.word_cells] = word_cell
        tally.word_cells += 1

    for cells in (work.cells[: tally.cells], work.entrants[: tally.entrants]):
        for index in range(len(cells)):
            cells[index].word_cell = new_index[cells[index].word_cell]
    for index in range(tally.sites):
        for offset in range(work.leaders.shape[1]):
            leader = work.leaders[index, offset]
            if leader.word_cell < len(new_index):  # a short unit leaves the rest unset
                leader.word_cell = max(new_index[leader.word_cell], 0)


@kernel
def _compact_hypotheses(work: Workspace, new_index: NDArray[np.int32]) -> None:
    tally = work.tally[0]
    for index in range(tally.waiting):
        new_index[work.waiting[index].hypothesis] = 0
    for index in range(len(new_index) - 1, 0, -1):  # a parent comes before its children
        if new_index[index] != NONE:
            new_index[work.hypotheses[index].parent] = 0

    tally.hypotheses = 0
    for index in range(len(new_index)):
        if new_index[index] == NONE:
            continue
        hypothesis = work.hypotheses[index]
        if hypothesis.parent != NONE:
            hypothesis.parent = new_index[hypothesis.parent]
        new_index[index] = tally.hypotheses
        work.hypotheses[tally.hypotheses] = hypothesis
        tally.hypotheses += 1

    for index in range(tally.waiting):
        work.waiting[index].hypothesis = new_index[work.waiting[index].hypothesis]
    for index in range(tally.word_ends):
        end = work.word_ends[index]
        if end.parent != NONE:
            end.parent = new_index[end.parent]
