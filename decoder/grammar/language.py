"""What may be said and what it costs. The parser and all further constraints move as one."""

import math
import numbers
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from decoder.errors import OptionError
from decoder.grammar import Grammar, Parser, WordSet
from decoder.grammar.constraints.protocol import Constraint


class State(NamedTuple):
    parser: Any
    constraints: tuple[Hashable, ...]


class _Overlaps(NamedTuple):
    """How the sets of words that one state expects overlap."""

    word_count: int  # of their union
    sharers: dict[WordSet, set[WordSet]]  # for each, those with a word in common, itself included


class Language:
    def __init__(
        self, grammar: Grammar, word_weight: float, constraints: Sequence[Constraint] = ()
    ) -> None:
        self._parser = Parser(grammar)
        self._word_weight = word_weight
        self._constraints = tuple(constraints)
        self._overlaps: dict[tuple[WordSet, ...], _Overlaps] = {}

    def start(self) -> State:
        states = (_checked_state(each, "start", each.start()) for each in self._constraints)
        return State(self._parser.start, tuple(states))

    def expected(self, state: State) -> tuple[WordSet, ...]:
        return self._parser.expected(state.parser)

    def word_cost(self, state: State) -> float:
        """What any next word costs. Where the grammar offers more, a chance fit is likelier."""
        return self.cost_of_choosing(self._overlaps_in(state).word_count)

    def sequels(self, state: State) -> dict[WordSet, Hashable]:
        """For each expected set of words, a key for all that may follow a word of that set.

        Two states with equal keys have the same future after it, so the search may merge them.
        """
        sharers = self._overlaps_in(state).sharers
        own = {each: (each, self._parser.sequel(state.parser, each)) for each in sharers}
        return {
            word_set: (frozenset(own[each] for each in others), state.constraints)
            for word_set, others in sharers.items()
        }

    def cost_of_choosing(self, choices: int) -> float:
        return self._word_weight * math.log(max(choices, 1))

    def step(self, state: State, word: str) -> tuple[State, float] | None:
        parsed = self._parser.step(state.parser, word)
        if parsed is None:
            return None
        parser_state, log_weight = parsed
        score = self._word_weight * log_weight
        states = []
        for constraint, before in zip(self._constraints, state.constraints, strict=True):
            step = constraint.step(before, word)
            if step is None:
                return None
            if not isinstance(step, tuple) or len(step) != 2:
                raise _misused(constraint, "step", step, "(state, score) or None")
            states.append(_checked_state(constraint, "step", step[0]))
            score += _checked_score(constraint, "step", step[1])
        return (State(parser_state, tuple(states)), score) if score > -math.inf else None

    def final(self, state: State) -> float:
        """The score for ending here; -inf where the sentence cannot end."""
        log_weight = self._parser.final(state.parser)
        if log_weight is None:
            return -math.inf
        score = self._word_weight * log_weight
        for constraint, last in zip(self._constraints, state.constraints, strict=True):
            final = constraint.final(last)
            if final is None:
                return -math.inf
            score += _checked_score(constraint, "final", final)
        return score

    def _overlaps_in(self, state: State) -> _Overlaps:
        word_sets = self.expected(state)
        if word_sets not in self._overlaps:
            self._overlaps[word_sets] = _overlaps(word_sets)
        return self._overlaps[word_sets]


def _overlaps(word_sets: Sequence[WordSet]) -> _Overlaps:
    """The largest set is only looked up in, never walked, as it may hold 100,000 names."""
    if not word_sets:
        return _Overlaps(0, {})
    *others, largest = sorted(word_sets, key=lambda word_set: len(word_set.words))
    holders: dict[str, list[WordSet]] = {}
    for word_set in others:
        for word in word_set.words:
            holders.setdefault(word, [largest] if word in largest.after else []).append(word_set)
    sharers = {word_set: {word_set} for word_set in word_sets}
    for group in set(map(tuple, holders.values())):
        for word_set in group:
            sharers[word_set].update(group)
    word_count = len(largest.words) + sum(word not in largest.after for word in holders)
    return _Overlaps(word_count, sharers)


def _checked_state(constraint: Constraint, method: str, state: Hashable) -> Hashable:
    try:
        hash(state)
    except TypeError:
        raise _misused(constraint, method, state, "a hashable state, such as a tuple") from None
    return state


def _checked_score(constraint: Constraint, method: str, score: object) -> float:
    if not isinstance(score, numbers.Real) or not score < math.inf:
        raise _misused(constraint, method, score, "a log score below infinity")
    return float(score)


def _misused(constraint: Constraint, method: str, value: object, expected: str) -> OptionError:
    return OptionError(f"{type(constraint).__name__}.{method} gave {value!r}. Return {expected}.")
