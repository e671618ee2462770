"""Alignment: the state and the phone of each frame, for given words or for any phones at all.

The search keeps only the ends of words, so this is a plain Viterbi over a small network.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from decoder.acoustics.interface import Position, Units
from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import IMPOSSIBLE, Floats, Ints

Pronunciations = Sequence[Pronunciation]  # to say one word

_START = -1  # as the origin of an arc


class _Node(NamedTuple):
    """Where words meet: after so many of them, between phones of these classes."""

    words: int
    left: int
    right: int


class Alignment(NamedTuple):
    columns: Ints  # [frame]
    score: float
    phones: list[tuple[int, int, int]]  # each with its first frame, and the one after its last


class Aligner:
    """A subclass adds units and joins them, and then calls `_finish`."""

    def __init__(self, units: Units) -> None:
        self._units = units
        self._columns: list[int] = []
        self._owners: list[tuple[int, int]] = []  # for each state: its phone, and its unit's first
        self._arcs: dict[int, list[tuple[int, float]]] = defaultdict(list)  # into each state

    def _finish(self, ends: list[tuple[int, float]]) -> None:
        width = max(map(len, self._arcs.values()))
        padded = [
            [*self._arcs[state], *[(0, IMPOSSIBLE)] * width][:width]
            for state in range(len(self._columns))
        ]
        self._origins = np.array([[origin for origin, _ in arcs] for arcs in padded])
        self._weights = np.array([[weight for _, weight in arcs] for arcs in padded])
        self._ends = ends

    def align(self, scores: Floats) -> Alignment | None:
        """It takes scores [frame, column], and gives None if there are too few frames."""
        states = np.arange(len(self._columns))
        totals = np.append(np.full(len(states), IMPOSSIBLE), 0.0)  # the last is the start's
        history = []
        for row in scores[:, self._columns]:
            arriving = totals[self._origins] + self._weights
            best = arriving.argmax(axis=1)
            history.append(self._origins[states, best].astype(np.int32))
            totals = np.append(arriving[states, best] + row, IMPOSSIBLE)
        score, state = max((totals[state] + weight, state) for state, weight in self._ends)
        if score == IMPOSSIBLE:
            return None
        path = []
        for origins in reversed(history):
            path.append(state)
            state = origins[state]
        path.reverse()
        columns = np.array(self._columns, np.int32)[path]
        return Alignment(columns, float(score), list(self._phones_along(path)))

    def _phones_along(self, path: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        start = 0
        for (phone, _), states in itertools.groupby(path, self._owners.__getitem__):
            end = start + len(list(states))
            yield phone, start, end
            start = end

    def _add_unit(
        self, unit: int, phone: int
    ) -> tuple[list[tuple[int, float]], list[tuple[int, float]]]:
        """The states by which it is entered and left, with the log probabilities."""
        entries, exits = [], []
        first, end = self._units.first_state[unit : unit + 2]
        for place, state in enumerate(self._units.states[first:end]):
            own = len(self._columns)
            self._columns.append(int(state["column"]))
            self._owners.append((phone, own - place))
            moves = [state["stay"], state["step"], state["skip"]][: place + 1]
            self._arcs[own] += [(own - back, float(weight)) for back, weight in enumerate(moves)]
            if state["enter"] > IMPOSSIBLE:
                entries.append((own, float(state["enter"])))
            if state["leave"] > IMPOSSIBLE:
                exits.append((own, float(state["leave"])))
        return entries, exits

    def _join(self, exits: list[tuple[int, float]], entries: list[tuple[int, float]]) -> None:
        for (origin, leaving), (target, entering) in itertools.product(exits, entries):
            self._arcs[target].append((origin, leaving + entering))


class FreeAligner(Aligner):
    """Any phone may follow any other, at a `cost` in nats."""

    def __init__(self, units: Units, cost: float) -> None:
        super().__init__(units)
        entries, exits = [], []
        for phone, unit in enumerate(units.free_units):
            own_entries, own_exits = self._add_unit(unit, phone)
            entries += [(state, weight - cost) for state, weight in own_entries]
            exits += own_exits
        self._join([(_START, 0.0), *exits], entries)
        self._finish(exits)


class SentenceAligner(Aligner):
    """It aligns one sentence, with any pause or noise before, between and after its words."""

    def __init__(self, units: Units, sentence: Sequence[Pronunciations]) -> None:
        super().__init__(units)
        self._entries: dict[_Node, list[tuple[int, float]]] = defaultdict(list)
        self._exits: dict[_Node, list[tuple[int, float]]] = defaultdict(list)
        self._add_sentence(sentence)
        ends = (exits for node, exits in self._exits.items() if node.words == len(sentence))
        self._finish(list(itertools.chain(*ends)))

    def _add_sentence(self, sentence: Sequence[Pronunciations]) -> None:
        context = self._units.context.tolist()
        quiet = context[self._units.silence]
        lefts = [{quiet}, *({quiet, *(context[each[-1]] for each in word)} for word in sentence)]
        rights = [*({quiet, *(context[each[0]] for each in word)} for word in sentence), {quiet}]
        for place, word in enumerate(sentence):
            for phones, left, right in itertools.product(word, lefts[place], rights[place + 1]):
                before = _Node(place, left, context[phones[0]])
                after = _Node(place + 1, context[phones[-1]], right)
                chain = list(self._units_of(phones, left, right))
                self._add_chain(chain, phones, [before], [after])
        for place in range(len(sentence) + 1):
            before_pause = [_Node(place, left, quiet) for left in lefts[place]]
            after_pause = [_Node(place, quiet, right) for right in rights[place]]
            for filler in (self._units.silence, *self._units.noises):
                self._add_chain(
                    [self._units.free_units[filler]], (filler,), before_pause, after_pause
                )
        for right in rights[0]:
            self._exits[_Node(0, quiet, right)].append((_START, 0.0))
        for node, entries in self._entries.items():
            self._join(self._exits[node], entries)

    def _units_of(self, phones: Pronunciation, left: int, right: int) -> Iterator[int]:
        classes = [left, *self._units.context[list(phones)], right]
        positions = [Position.FIRST, *[Position.INSIDE] * (len(phones) - 2), Position.LAST]
        for index, phone in enumerate(phones):
            position = positions[index] if len(phones) > 1 else Position.ALONE
            yield self._units.by_context[position, phone, classes[index], classes[index + 2]]

    def _add_chain(
        self, units: Sequence[int], phones: Pronunciation, before: list[_Node], after: list[_Node]
    ) -> None:
        entries, exits = zip(*map(self._add_unit, units, phones), strict=True)
        for earlier, later in zip(exits, entries[1:], strict=False):
            self._join(earlier, later)
        for node in before:
            self._entries[node] += entries[0]
        for node in after:
            self._exits[node] += exits[-1]
