"""The strongest alternative to a grammar: any common word may follow any other.

This is plain token passing over one tree, since there is no parser whose hypotheses could share
cells. A word's first phone hears the best word that ended before it. Its last phone hears no
neighbour, except near the end of the frames, where the neighbour is known.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.acoustics.interface import Position, Units
from decoder.lexicon.protocol import Pronunciation
from decoder.search.loops.word_tree import leaf_of, phones_at
from decoder.search.records import NONE
from decoder.support.arrays import IMPOSSIBLE, Floats, Ints, Record, Records, table
from decoder.support.compiled import inline, kernel

_LAST_PHONE_SECONDS = 0.25  # a word's last phone that begins this near the end is the last of all
_TARGET_ACTIVE = 600  # active nodes that the beam steers towards
_STEERING = 0.1  # the share of the beam by which it moves in a frame with e times too many nodes
_NARROWEST = 0.4  # of the beam

_TOKEN = np.dtype([("score", np.float32), ("start", np.int32)])  # its word began at that frame
_WORD_END = np.dtype([("score", np.float32), ("start", np.int32), ("leaf", np.int32)])


@frozen(kw_only=True)
class Explanation:
    """The best words for some frames."""

    score: float  # after the cost of the words
    words: tuple[Pronunciation, ...]


class _Tables(NamedTuple):
    nodes: Records
    costs: Floats  # [node]: the least that a word through it costs
    by_context: Ints
    free_units: Ints
    context: Ints
    first_state: Ints
    states: Records


class _Span(NamedTuple):
    scores: Floats  # [frame, column]
    left: int  # the phone before the frames
    right: int  # the phone after them
    last_phone_from: int  # the frame
    barred: Ints  # leaves at which no word may end


class _Work(NamedTuple):
    active: Ints  # the nodes that hold tokens, first
    is_active: NDArray[np.bool_]  # [node]
    units: Ints  # [node]: that it now plays
    bests: Floats  # [node]: over its tokens, less its cost
    tokens: Records  # [node, 1 + state + 1]: the one that enters, those inside, the one that leaves
    word_ends: Records  # [frame + 1]: the best word that ended before it


class WordLoop:
    """It never changes, so threads may share it."""

    def __init__(self, nodes: Records, costs: Floats, beam: float, frame_rate: float) -> None:
        """`nodes` are those of a `word_tree`. `costs` and `beam` are in nats."""
        self._nodes = nodes
        self._costs = costs.astype(np.float32)
        self._beam = beam
        self._last_phone_frames = round(_LAST_PHONE_SECONDS * frame_rate)

    def explain(
        self,
        scores: Floats,
        units: Units,
        neighbours: tuple[int, int],
        barred: Sequence[Pronunciation] = (),
    ) -> Explanation:
        """It explains scores [frame, column] between two phones, by words other than the `barred`
        ones.
        """
        network = _Tables(
            nodes=self._nodes,
            costs=self._costs,
            by_context=units.by_context,
            free_units=units.free_units,
            context=units.context,
            first_state=units.first_state,
            states=units.states,
        )
        leaves = np.array([leaf_of(self._nodes, phones) for phones in barred], np.int32)
        span = _Span(
            scores=scores,
            left=int(neighbours[0]),
            right=int(neighbours[1]),
            last_phone_from=len(scores) - self._last_phone_frames,
            barred=leaves,
        )
        work = self._workspace(units, len(scores))
        _run(network, span, work, self._beam)

        words, end = [], work.word_ends[-1]
        while end["leaf"] != NONE:
            words.append(phones_at(self._nodes, end["leaf"]))
            end = work.word_ends[end["start"]]
        score = float(work.word_ends[-1]["score"])
        return Explanation(score=score, words=tuple(reversed(words)))

    def _workspace(self, units: Units, frames: int) -> _Work:
        count = len(self._nodes)
        word_ends = table(_WORD_END, score=IMPOSSIBLE, leaf=NONE).repeat(frames + 1)
        word_ends["score"][0] = 0.0
        return _Work(
            active=np.empty(count, np.int32),
            is_active=np.zeros(count, np.bool_),
            units=np.empty(count, np.int32),
            bests=np.empty(count, np.float32),
            tokens=np.empty((count, int(np.diff(units.first_state).max()) + 2), _TOKEN),
            word_ends=word_ends,
        )


@kernel
def _run(network: _Tables, span: _Span, work: _Work, widest_beam: float) -> None:
    count, beam, floor = 0, widest_beam, IMPOSSIBLE
    for frame in range(len(span.scores)):
        count = _enter_words(network, span, work, count, frame, floor)
        best = IMPOSSIBLE
        for node in work.active[:count]:
            best = max(best, _advance(network, work, node, span.scores[frame]))
        beam += _STEERING * widest_beam * np.log(_TARGET_ACTIVE / (count + 1))
        beam = min(widest_beam, max(_NARROWEST * widest_beam, beam))
        floor = best - beam
        count = _prune(work, count, floor)
        count = _leave_phones(network, span, work, count, frame, floor)


@inline
def _enter_words(
    network: _Tables, span: _Span, work: _Work, count: int, frame: int, floor: float
) -> int:
    before = work.word_ends[frame]
    if before.score == IMPOSSIBLE:
        return count
    return _enter_children(network, span, work, count, 0, before.score, frame, frame, floor)


@inline
def _advance(network: _Tables, work: _Work, node: int, frame_scores: Floats) -> float:
    """One Viterbi step, from the last state backwards so that it can be done in place."""
    tokens, first = work.tokens[node], network.first_state[work.units[node]]
    entering, leaving = tokens[0], tokens[-1]
    best = leaving.score = np.float32(IMPOSSIBLE)
    for index in range(network.first_state[work.units[node] + 1] - first, 0, -1):
        state, token = network.states[first + index - 1], tokens[index]
        token.score += state.stay
        _take_if_better(token, entering, state.enter)
        if index > 1:
            _take_if_better(token, tokens[index - 1], state.step)
        if index > 2:
            _take_if_better(token, tokens[index - 2], state.skip)
        token.score += frame_scores[state.column]
        best = max(best, token.score)
        _take_if_better(leaving, token, state.leave)
    entering.score = IMPOSSIBLE
    work.bests[node] = best - network.costs[node]
    return float(work.bests[node])


@inline
def _take_if_better(token: Record, other: Record, transition: float) -> None:
    score = other.score + transition
    token.start = other.start if score > token.score else token.start
    token.score = max(score, token.score)


@inline
def _prune(work: _Work, count: int, floor: float) -> int:
    kept = 0
    for node in work.active[:count]:
        work.is_active[node] = work.bests[node] > floor
        work.active[kept] = node
        kept += work.is_active[node]
    return kept


@inline
def _leave_phones(
    network: _Tables, span: _Span, work: _Work, count: int, frame: int, floor: float
) -> int:
    word_end = work.word_ends[frame + 1]
    for node in work.active[:count]:
        leaving = work.tokens[node, -1]
        score, start = leaving.score, leaving.start
        if network.nodes[node].right != NONE:
            count = _enter_children(network, span, work, count, node, score, start, frame, floor)
        elif score - network.costs[node] > word_end.score and not _is_barred(span, node):
            word_end.score = score - network.costs[node]
            word_end.start = start
            word_end.leaf = node
    return count


@inline
def _is_barred(span: _Span, node: int) -> bool:
    """Written out, because `in` would make every process import all of numba's array library."""
    count = 0
    for index in range(len(span.barred)):
        count += span.barred[index] == node
    return count > 0


@inline
def _enter_children(
    network: _Tables,
    span: _Span,
    work: _Work,
    count: int,
    parent: int,
    score: float,
    start: int,
    frame: int,
    floor: float,
) -> int:
    first = network.nodes[parent].first_child
    for node in range(first, first + network.nodes[parent].child_count):
        if score - network.costs[node] <= floor:
            break  # children are sorted by cost
        if not work.is_active[node]:
            _activate(work, node, count)
            count += 1
        work.tokens[node, 0].score = score
        work.tokens[node, 0].start = start
        if score - network.costs[node] > work.bests[node]:  # the node follows its best token
            work.units[node] = _unit(network, span, work, network.nodes[node], frame)
    return count


@inline
def _activate(work: _Work, node: int, place: int) -> None:
    work.active[place] = node
    work.is_active[node] = True
    work.bests[node] = IMPOSSIBLE
    for index in range(work.tokens.shape[1]):
        work.tokens[node, index].score = IMPOSSIBLE


@inline
def _unit(network: _Tables, span: _Span, work: _Work, node: Record, frame: int) -> int:
    left, right = node.left, node.right
    if right == NONE:
        if frame < span.last_phone_from:
            return int(network.free_units[node.phone])
        right = span.right
    if left == NONE:
        left = network.nodes[work.word_ends[frame].leaf].phone if frame else span.left
    position = Position.FIRST.value * (node.left == NONE) + Position.LAST.value * (
        node.right == NONE
    )
    context = network.context
    return int(network.by_context[position, node.phone, context[left], context[right]])
