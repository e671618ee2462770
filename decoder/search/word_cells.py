"""Word cells: new hypotheses gather by the tree they wait for, and each tree is walked once."""

from decoder.search.hashing import Key, clear, find, mix, put
from decoder.search.phone_cells import enter_children
from decoder.search.records import NONE, PAUSE_TREE, Tables, Workspace
from decoder.support.arrays import IMPOSSIBLE, Record
from decoder.support.compiled import inline


@inline
def open_word_cells(tables: Tables, work: Workspace, first_hypothesis: int) -> None:
    """Start the trees that this frame's hypotheses expect."""
    tally = work.tally[0]
    first_word_cell = tally.word_cells
    _gather(tables, work, first_hypothesis)
    _reserve_waiting_lists(work, first_word_cell)
    _fill_waiting_lists(work)
    token = work.moving[0]
    token.word_start, token.score_at_start = NONE, IMPOSSIBLE
    for index in range(first_word_cell, tally.word_cells):
        cell = work.word_cells[index]
        token.score, token.word_cell = cell.score, index
        if tables.nodes[cell.tree].child_count:
            enter_children(tables, work, tables.nodes[cell.tree], cell.pending, token)


@inline
def _gather(tables: Tables, work: Workspace, first_hypothesis: int) -> None:
    """Create the word cells, and record which hypothesis joins which."""
    tally = work.tally[0]
    size = clear(work.word_slots, tally.joins)
    tally.joins = 0
    for index in range(first_hypothesis, tally.hypotheses):
        hypothesis = work.hypotheses[index]
        state = tables.language_states[hypothesis.state]
        for offset in range(state.choice_count):
            choice = tables.choices[state.first_choice + offset]
            cost = 0.0 if choice.tree == PAUSE_TREE else state.word_cost
            if hypothesis.score - cost + tables.nodes[choice.tree].lookahead <= tally.floor:
                continue
            family = _family(work, hypothesis, choice)
            key = mix(family, hypothesis.pending)
            slot = find(work.word_slots, size, key)
            if slot.value == NONE:
                put(slot, key, _new_word_cell(work, family, choice.tree, hypothesis.pending))
            _join(tables, work, index, slot.value, cost)


@inline
def _family(work: Workspace, hypothesis: Record, choice: Record) -> Key:
    """Hypotheses of one family share a word cell if they have the same phone pending.

    In the paper, a family is all that wait for one tree at one frame. With merging, it is all
    that have the same future after the word, at whatever frame they began. Two of their tokens
    can then be compared when they meet, and the worse one dropped.
    """
    options, frame = work.options[0], work.tally[0].frame
    if options.merge:
        future = choice.sequel if options.share_word_cells else hypothesis.state
        return mix(mix(hypothesis.sentence, future), choice.tree)
    sentence = Key(0) if options.share_word_cells else hypothesis.sentence
    return mix(mix(mix(sentence, frame), hypothesis.pending), choice.tree)


@inline
def _join(tables: Tables, work: Workspace, index: int, word_cell: int, cost: float) -> None:
    """Add a hypothesis to a word cell, which takes the score of the best of its hypotheses."""
    tally, hypothesis, cell = work.tally[0], work.hypotheses[index], work.word_cells[word_cell]
    join = work.joins[tally.joins]
    tally.joins += 1
    join.score = hypothesis.score - cost
    join.cost = cost
    join.hypothesis = index
    join.word_cell = word_cell
    cell.waiting_count += 1
    if join.score > cell.score:
        cell.score = join.score
        cell.best = index
        cell.last_word = tables.homophones[hypothesis.word] if hypothesis.word >= 0 else NONE
        cell.cost = cost


@inline
def _new_word_cell(work: Workspace, family: Key, tree: int, pending: int) -> int:
    tally = work.tally[0]
    cell = work.word_cells[tally.word_cells]
    cell.score = IMPOSSIBLE
    cell.tree = tree
    cell.pending = pending
    cell.family = family
    cell.waiting_count = 0
    cell.is_walked = False
    tally.word_cells += 1
    return int(tally.word_cells - 1)


@inline
def _reserve_waiting_lists(work: Workspace, first_word_cell: int) -> None:
    tally = work.tally[0]
    for index in range(first_word_cell, tally.word_cells):
        cell = work.word_cells[index]
        cell.first_waiting = tally.waiting
        tally.waiting += cell.waiting_count
        cell.waiting_count = 0


@inline
def _fill_waiting_lists(work: Workspace) -> None:
    for index in range(work.tally[0].joins):
        join = work.joins[index]
        cell = work.word_cells[join.word_cell]
        if work.options[0].merge and join.hypothesis != cell.best:
            continue  # it would lose to the best one after any word
        waiting = work.waiting[cell.first_waiting + cell.waiting_count]
        cell.waiting_count += 1
        waiting.lag = cell.score - join.score
        waiting.cost = join.cost
        waiting.hypothesis = join.hypothesis
