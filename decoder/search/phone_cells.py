"""Phone cells: the walk of a word cell through its tree."""

from decoder.acoustics.interface import Position
from decoder.search.bits import bit, lowest, without_lowest
from decoder.search.hashing import mix
from decoder.search.narrowing import narrow
from decoder.search.records import MOST_MEMBERS, NONE, Index, Tables, Workspace
from decoder.search.word_ends import end_word
from decoder.support.arrays import Record
from decoder.support.compiled import inline


@inline
def leave_phones(tables: Tables, work: Workspace, boundary: Record) -> None:
    """Pass each finished unit on to the nodes that have played it."""
    tally, token = work.tally[0], work.moving[0]
    for index in work.match_order[: tally.matches]:
        match = work.matches[index]
        if match.leaving + match.site.lookahead <= tally.floor:
            continue
        work.moving[0] = work.tokens[index, match.leaving_place]
        token.score = match.leaving
        if tables.nodes[match.site.first_node].is_junction:
            _note_boundary(boundary, work.word_cells[token.word_cell], token.score)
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
    """To its children, and to the words that end there."""
    going_on = Position.FIRST if node.is_junction else Position.INSIDE
    enter_children(tables, work, node, _row(tables, going_on.value, node.phone, left), token)
    ending = Position.ALONE if node.is_junction else Position.LAST
    pending = _row(tables, ending.value, node.phone, left)
    for index in range(node.first_word, node.first_word + node.word_count):
        end_word(work, tables.tree_words[Index(index)], pending, token)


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
    tables: Tables, work: Workspace, parent: Record, row: int, token: Record
) -> None:
    """Let each child of a node play the phone in `row`, with itself as the right context."""
    tally = work.tally[0]
    end = parent.first_child + parent.child_count
    for first in range(parent.first_child, end, MOST_MEMBERS):
        if token.score + tables.nodes[Index(first)].lookahead <= tally.floor:
            break
        if tally.entrants + MOST_MEMBERS > len(work.entrants) - work.options[0].most_matches:
            tally.entrants = narrow(tally, work.entrants, tally.entrants, tally.entrants // 2)
        first_entrant = tally.entrants
        for child in range(first, min(first + MOST_MEMBERS, end)):
            _add_to_site(tables, work, first_entrant, Index(child), row, token)
        _name_sites(work, first_entrant, token)


@inline
def _add_to_site(
    tables: Tables, work: Workspace, first_entrant: int, child: Index, row: int, token: Record
) -> None:
    """That of an elder sibling with the same unit, or else a new one."""
    tally, node = work.tally[0], tables.nodes[child]
    unit = Index(tables.unit_by_context[Index(row), Index(tables.context[node.phone])])
    elder = work.entrant_of_unit[unit]
    if first_entrant <= elder < tally.entrants and work.entrants[elder].site.unit == unit:
        site = work.entrants[elder].site
        site.members |= bit(child - site.first_node)
    elif token.score + node.lookahead > tally.floor:
        entrant = work.entrants[Index(tally.entrants)]
        work.entrant_of_unit[unit] = tally.entrants
        tally.entrants += 1
        entrant.rank = token.score + node.lookahead
        entrant.token = token
        site = entrant.site
        site.members, site.first_node, site.unit = bit(0), child, unit
        site.left = work.word_cells[token.word_cell].left if node.left == NONE else node.left
        site.lookahead = node.lookahead


@inline
def _name_sites(work: Workspace, first_entrant: int, token: Record) -> None:
    family = work.word_cells[token.word_cell].family
    for index in range(first_entrant, work.tally[0].entrants):
        site = work.entrants[Index(index)].site
        place = mix(family, (int(site.first_node) << 32) + site.unit)
        site.key = mix(mix(place, site.members), site.left)


@inline
def _row(tables: Tables, position: int, phone: int, left: int) -> int:
    """The row of `unit_by_context` for a phone whose right context is not known yet."""
    classes: int = tables.unit_by_context.shape[1]
    return (position * len(tables.context) + int(phone)) * classes + left
