"""A grammar expanded ahead of time into a network of phone instances, for ordinary Viterbi search.

Each parser state gets its own copy of the phone trees it expects. The first phone of a word is
copied for each left context and the last for each right context, except where the copies would be
the same unit. Words that end alike and lead to the same state share their last phone.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.acoustics.interface import Position, Tuning, Units
from decoder.grammar import WordSet
from decoder.grammar.language import Language, State
from decoder.lexicon.protocol import Pronounce
from decoder.search.phone_tree import Node, phone_tree

NO_WORD = -1
START = 0  # an instance that is never played; its arcs begin the utterance

INSTANCE = np.dtype(
    [
        ("first_state", np.int32),  # index into `Units.states`
        ("state_count", np.int32),
        ("first_arc", np.int32),
        ("arc_count", np.int32),
        ("lookahead", np.float32),  # added for pruning only, as in the cell search
        ("final", np.float32),  # for ending the sentence after this phone
    ]
)
ARC = np.dtype(
    [
        ("target", np.int32),
        ("word", np.int32),  # known on entering its last phone
        ("weight", np.float32),
        (
            "promise",
            np.float32,
        ),  # weight plus the target's look-ahead; arcs are sorted by it
    ]
)


@frozen(eq=False)
class ExpandedNetwork:
    instances: NDArray[np.void]  # of INSTANCE
    arcs: NDArray[np.void]  # of ARC
    words: list[str]
    parser_states: int


class Branch(NamedTuple):
    """A phone that may come next: a node of a tree, or a pause or noise if there is no tree."""

    phone: int
    weight: float
    lookahead: float  # includes the weight
    word_set: WordSet | None = None
    node: int = 0


class Instance(NamedTuple):
    """One unit at one place in the network."""

    state: State
    phone: int
    unit: int
    branches: tuple[Branch, ...]  # those for which `unit` has the correct right context
    ends_word: bool


class Arc(NamedTuple):
    target: int
    word: int
    weight: float
    promise: float


def expand(
    language: Language, pronounce: Pronounce, units: Units, tuning: Tuning
) -> ExpandedNetwork:
    """The whole network. The parser must have finitely many states, or this never returns."""
    return _Expansion(language, pronounce, units, tuning).network()


class _Expansion:
    def __init__(
        self, language: Language, pronounce: Pronounce, units: Units, tuning: Tuning
    ) -> None:
        self._language = language
        self._pronounce = pronounce
        self._units = units
        self._context = units.context.tolist()
        self._pause = Branch(units.silence, -tuning.pause_cost, 0.0)
        self._noises = [
            Branch(phone, -tuning.noise_cost, -tuning.noise_cost) for phone in units.noises
        ]

        self._words: list[str] = []
        self._instances: list[Instance] = []
        self._lookaheads: list[float] = []
        self._numbers: dict[Instance, int] = {}
        self._trees: dict[WordSet, list[Node]] = {}
        self._openings: dict[State, tuple[Branch, ...]] = {}
        self._entries: dict[tuple[State, Branch, int, bool], list[Arc]] = {}
        self._last_phones: dict[tuple[State, int, int, Position], list[int]] = {}
        self._steps: dict[tuple[State, int], tuple[State, float] | None] = {}

    def network(self) -> ExpandedNetwork:
        start = self._language.start()
        self._instances.append(Instance(start, self._pause.phone, 0, self._opening(start), True))
        self._lookaheads.append(0.0)

        rows, arcs = [], []
        for number, instance in enumerate(self._instances):  # grows as arcs reach new instances
            leaving = sorted(self._arcs_from(number), key=lambda arc: -arc.promise)
            first, end = self._units.first_state[instance.unit : instance.unit + 2]
            lookahead, final = self._lookaheads[number], self._final(instance)
            rows.append((first, end - first, len(arcs), len(leaving), lookahead, final))
            arcs.extend(leaving)
        return ExpandedNetwork(
            np.array(rows, INSTANCE), np.array(arcs, ARC), self._words, len(self._openings)
        )

    def _final(self, instance: Instance) -> float:
        can_end = instance.ends_word and self._pause in instance.branches
        return self._language.final(instance.state) if can_end else -math.inf

    def _arcs_from(self, number: int) -> Iterator[Arc]:
        state, phone, _, branches, ends_word = self._instances[number]
        for branch in branches:
            repeats_filler = branch.word_set is None and branch.phone == phone and number != START
            if repeats_filler:
                continue
            key = (state, branch, self._context[phone], ends_word)
            if key not in self._entries:
                self._entries[key] = list(self._arcs_into(*key))
            yield from self._entries[key]

    def _arcs_into(self, state: State, branch: Branch, left: int, is_first: bool) -> Iterator[Arc]:
        """An arc to each instance that plays the phone of `branch` after the context `left`."""
        if branch.word_set is None:
            silence = self._context[self._pause.phone]
            for target in self._last_phone(state, branch.phone, silence, Position.ALONE):
                yield self._arc(target, NO_WORD, branch.weight)
            return

        node = self._tree(branch.word_set)[branch.node]
        going_on = Position.FIRST if is_first else Position.INSIDE
        children = self._children(branch.word_set, branch.node, weight=0.0)
        for target in self._copies(state, branch.phone, left, going_on, children):
            yield self._arc(target, NO_WORD, branch.weight)

        ending = Position.ALONE if is_first else Position.LAST
        for word in node.words:
            if step := self._step(state, word):
                next_state, score = step
                for target in self._last_phone(next_state, branch.phone, left, ending):
                    yield self._arc(target, word, branch.weight + score)

    def _arc(self, target: int, word: int, weight: float) -> Arc:
        return Arc(target, word, weight, weight + self._lookaheads[target])

    def _last_phone(self, state: State, phone: int, left: int, position: Position) -> list[int]:
        key = (state, phone, left, position)
        if key not in self._last_phones:
            self._last_phones[key] = list(self._copies(*key, self._opening(state)))
        return self._last_phones[key]

    def _copies(
        self, state: State, phone: int, left: int, position: Position, branches: tuple[Branch, ...]
    ) -> Iterator[int]:
        """One instance of a phone for each distinct unit that the branches after it call for."""
        unit_by_right = self._units.by_context[position, phone, left].tolist()
        by_unit = defaultdict(list)
        for branch in branches:
            by_unit[unit_by_right[self._context[branch.phone]]].append(branch)

        ends_word = position in (Position.LAST, Position.ALONE)
        for unit, group in by_unit.items():
            instance = Instance(state, phone, unit, tuple(group), ends_word)
            number = self._numbers.setdefault(instance, len(self._instances))
            if number == len(self._instances):
                self._instances.append(instance)
                self._lookaheads.append(max(branch.lookahead for branch in group))
            yield number

    def _opening(self, state: State) -> tuple[Branch, ...]:
        """The phones that may begin something in this state."""
        if state not in self._openings:
            branches = [self._pause, *self._noises]
            weight = -self._language.word_cost(state)
            for word_set in self._language.expected(state):
                branches.extend(self._children(word_set, 0, weight))
            self._openings[state] = tuple(branches)
        return self._openings[state]

    def _children(self, word_set: WordSet, parent: int, weight: float) -> tuple[Branch, ...]:
        tree = self._tree(word_set)
        branches = []
        for child in tree[parent].children:
            lookahead = weight + self._language.cost_of_choosing(tree[child].words_below)
            branches.append(Branch(tree[child].phone, weight, lookahead, word_set, child))
        return tuple(branches)

    def _tree(self, word_set: WordSet) -> list[Node]:
        if word_set not in self._trees:
            numbered = enumerate(word_set.words, start=len(self._words))
            self._trees[word_set] = phone_tree(
                (phones, number) for number, word in numbered for phones in self._pronounce(word)
            )
            self._words.extend(word_set.words)
        return self._trees[word_set]

    def _step(self, state: State, word: int) -> tuple[State, float] | None:
        if (state, word) not in self._steps:
            self._steps[state, word] = self._language.step(state, self._words[word])
        return self._steps[state, word]
