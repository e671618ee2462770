"""Phone cells: the walk of a word cell through its tree."""

import numpy as np

from decoder.acoustics.interface import Position
from decoder.search.dominance import is_entry_outdone, is_exit_outdone
from decoder.search.hashing import mix
from decoder.search.matches import match_from_next_frame
from decoder.search.narrowing import narrow
from decoder.search.records import NONE, Tables, Workspace
from decoder.search.word_ends import end_word
from decoder.support.arrays import IMPOSSIBLE, Record
from decoder.support.compiled import inline

# The share of its narrowest width that the beam moves in a frame with e times the cells it wants.
_STEERING = 0.07


@inline
def prune_cells(work: Workspace) -> None:
    """Set the floor one beam below the best cell, and drop the cells beneath it."""
    tally = work.tally[0]
    best = IMPOSSIBLE
    for index in range(tally.cells):
        cell = work.cells[index]
        cell.rank = cell.entry + work.matches[cell.match].best + cell.lookahead
        best = max(best, cell.rank)
    _adapt_beam(tally, work.options[0])
    tally.floor = best - tally.beam

    kept = 0
    for index in range(tally.cells):
        work.cells[kept] = work.cells[index]
        kept += work.cells[index].rank > tally.floor
    room = len(work.leaders)
    tally.cells = kept if kept <= room else narrow(tally, work.cells, kept, room)


@inline
def _adapt_beam(tally: Record, options: Record) -> None:
    """A wide beam is cheap where few cells compete, and buys little where many do."""
    if options.narrowest_beam == options.widest_beam:
        return
    step = _STEERING * options.narrowest_beam
    steered = tally.beam + step * np.log(options.crowd / (tally.cells + 1))
    tally.beam = min(options.widest_beam, max(options.narrowest_beam, steered))


@inline
def leave_phones(tables: Tables, work: Workspace, boundary: Record) -> None:
    """Pass each finished unit on to the node's children, and to the words that end there."""
    tally = work.tally[0]
    for index in range(tally.cells):
        cell = work.cells[index]
        score = cell.entry + work.match_scores[cell.match, work.matches[cell.match].state_count]
        if score + cell.lookahead <= tally.floor:
            continue
        node = tables.nodes[cell.node]
        if node.is_junction:
            _note_boundary(boundary, work.word_cells[cell.word_cell], score)
        if is_exit_outdone(work, cell, score):
            continue

        left = _left_context(node, work.word_cells[cell.word_cell])
        if node.is_junction:
            word_start, score_at_start = tally.frame + 1, score
            going_on, ending = Position.FIRST, Position.ALONE
        else:
            word_start, score_at_start = cell.word_start, cell.score_at_start
            going_on, ending = Position.INSIDE, Position.LAST

        row = _row(tables, going_on.value, node.phone, left)
        enter_children(tables, work, cell.word_cell, node, row, score, word_start, score_at_start)
        pending = _row(tables, ending.value, node.phone, left)
        for offset in range(node.word_count):
            word = tables.tree_words[node.first_word + offset]
            end_word(work, cell.word_cell, word, pending, score, word_start, score_at_start)


@inline
def _note_boundary(boundary: Record, word_cell: Record, score: float) -> None:
    word, score = word_cell.last_word, score + word_cell.cost
    if word < 0:  # a filler
        return
    if word != boundary.best_word:
        boundary.second = max(boundary.second, min(boundary.best, score))
    if score > boundary.best:
        boundary.best = score
        boundary.best_word = word


@inline
def enter_children(
    tables: Tables,
    work: Workspace,
    word_cell: int,
    parent: Record,
    row: int,
    score: float,
    word_start: int,
    score_at_start: float,
) -> None:
    """Let each child of a node play the phone in `row`, with itself as the right context."""
    tally = work.tally[0]
    owner = work.word_cells[word_cell]
    for offset in range(parent.child_count):
        child = parent.first_child + offset
        node = tables.nodes[child]
        if score + node.lookahead <= tally.floor:
            break  # children are sorted by lookahead
        unit = tables.unit_by_context[row, tables.context[node.phone]]
        site_key = mix(mix(owner.family, (int(child) << 32) + unit), _left_context(node, owner))
        if is_entry_outdone(tables, work, site_key, unit, word_cell, score):
            continue

        if tally.entrants == len(work.entrants):
            tally.entrants = narrow(tally, work.entrants, tally.entrants, tally.entrants // 2)
        cell = work.entrants[tally.entrants]
        tally.entrants += 1
        cell.entry = score
        cell.rank = score + node.lookahead
        cell.score_at_start = score_at_start
        cell.site_key = site_key
        cell.word_cell = word_cell
        cell.node = child
        cell.unit = unit
        cell.word_start = word_start
        cell.lookahead = node.lookahead


@inline
def admit_entrants(tables: Tables, work: Workspace) -> None:
    """Make the entrants active cells, each with a match that begins with the next frame."""
    tally = work.tally[0]
    for index in range(tally.entrants):
        cell = work.entrants[index]
        cell.match = match_from_next_frame(tables, work, cell.unit)
        work.cells[tally.cells + index] = cell
        word_cell = work.word_cells[cell.word_cell]
        tally.word_cells_made += not word_cell.is_walked
        word_cell.is_walked = True
    tally.cells += tally.entrants
    tally.phone_cells_made += tally.entrants
    tally.entrants = 0


@inline
def _left_context(node: Record, word_cell: Record) -> int:
    return int(word_cell.left if node.left == NONE else node.left)


@inline
def _row(tables: Tables, position: int, phone: int, left: int) -> int:
    """The row of `unit_by_context` for a phone whose right context is not known yet."""
    classes: int = tables.unit_by_context.shape[1]
    return (position * len(tables.context) + int(phone)) * classes + left
