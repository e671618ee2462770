"""Phone cells: the walk of a word cell through its tree."""

import numpy as np

from decoder.acoustics.interface import Position
from decoder.search.fans import fan_of
from decoder.search.intrinsics import copy, lowest, without_lowest
from decoder.search.narrowing import narrow
from decoder.search.records import NONE, PAUSE_NODE, Index, Tables, Workspace
from decoder.search.word_ends import end_word
from decoder.support.arrays import Record
from decoder.support.compiled import inline


@inline
def leave_phones(tables: Tables, work: Workspace, boundary: Record) -> None:
    """Pass each token that leaves a match on to all the nodes that share that match."""
    tally, token = work.tally[0], work.moving[0]
    for index in work.match_order[: tally.matches]:
        match = work.matches[index]
        if match.leaving + match.site.lookahead <= tally.floor:
            continue
        copy(token, work.tokens[index, match.leaving_place])
        token.score = match.leaving
        if tables.nodes[match.site.first_node].is_junction:
            _note_boundary(boundary, work.word_cells[token.word_cell], token.score)
            if work.options[0].begins_anywhere and match.site.first_node == PAUSE_NODE:
                _note_ending(tables, work, boundary, token)
            token.word_start, token.score_at_start = tally.frame + 1, token.score

        members = match.site.members
        while members:
            node = tables.nodes[Index(match.site.first_node + lowest(members))]
            if token.score + node.lookahead <= tally.floor:
                break  # siblings are sorted by lookahead
            _leave_node(tables, work, node, match.site.left, token)
            members = without_lowest(members)


@inline
def _leave_node(tables: Tables, work: Workspace, node: Record, left: int, token: Record) -> None:
    """Pass a token on to the node's children, and to the words that end at the node."""
    going_on = Position.FIRST if node.is_junction else Position.INSIDE
    if node.child_count:
        enter_children(tables, work, node, _row(tables, going_on.value, node.phone, left), token)
    ending = Position.ALONE if node.is_junction else Position.LAST
    pending = _row(tables, ending.value, node.phone, left)
    for offset in range(node.word_count):
        end_word(work, tables.tree_words[node.first_word + offset], pending, token)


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
def _note_ending(tables: Tables, work: Workspace, boundary: Record, token: Record) -> None:
    """The token has just played the last phone of some words, and is about to enter a pause."""
    best = work.waiting[work.word_cells[token.word_cell].first_waiting]  # merging leaves only one
    hypothesis = work.hypotheses[best.hypothesis]
    state = tables.language_states[hypothesis.state]
    if hypothesis.word < 0 or token.score + state.final <= boundary.ending:
        return
    boundary.ending = token.score + state.final
    boundary.could_go_on = state.choice_count > 1
    while hypothesis.parent != NONE:
        if hypothesis.word >= 0:
            boundary.ending_start = hypothesis.word_start
        hypothesis = work.hypotheses[hypothesis.parent]


@inline
def enter_children(
    tables: Tables, work: Workspace, parent: Record, row: int, token: Record
) -> None:
    """Let each child of a node play the phone in `row`, with itself as the right context."""
    tally, family = work.tally[0], work.word_cells[token.word_cell].family
    for index in range(fan_of(tables, work, parent, row), len(work.fan_sites)):
        site = work.fan_sites[Index(index)]
        if token.score + site.lookahead <= tally.floor:
            return
        if tally.entrants == len(work.entrants) // 2:
            tally.entrants = narrow(tally, work.entrants, tally.entrants, tally.entrants // 2)
        entrant = work.entrants[Index(tally.entrants)]
        tally.entrants += 1
        entrant.rank = token.score + site.lookahead
        copy(entrant.token, token)
        copy(entrant.site, site)
        entrant.site.key ^= family


@inline
def _row(tables: Tables, position: int, phone: int, left: int) -> int:
    """The row of `unit_by_context` for a phone whose right context is not known yet."""
    classes: int = tables.unit_by_context.shape[1]
    return int((position * len(tables.context) + np.int64(phone)) * classes + left)
