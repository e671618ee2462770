"""What may be said and what it costs: the parser and all further constraints, in step."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, Protocol

from decoder.grammar import Grammar, Parser, WordSet


class Constraint(Protocol):
    """A judge of word sequences that acts during the search, beside the grammar.

    States are any hashable values. Hypotheses merge only when their states are equal, so a state
    should hold what the future depends on and no more. Answers are remembered: the same
    question must always get the same answer. Scores are natural logs, added to the acoustic score.
    """

    def start(self) -> Hashable:
        """The state before the first word."""

    def step(self, state: Any, word: str) -> tuple[Hashable, float] | None:
        """The state after one more word and the score for that word, or None to refuse it."""

    def final(self, state: Any) -> float | None:
        """The score for ending the sentence here, or None to refuse that."""


class State(NamedTuple):
    parser: Any
    constraints: tuple[Hashable, ...]


class Language:
    def __init__(
        self, grammar: Grammar, word_weight: float, constraints: Sequence[Constraint] = ()
    ) -> None:
        self._parser = Parser(grammar)
        self._word_weight = word_weight
        self._constraints = tuple(constraints)
        self._members: dict[WordSet, frozenset[str]] = {}

    def start(self) -> State:
        return State(self._parser.start, tuple(each.start() for each in self._constraints))

    def expected(self, state: State) -> tuple[WordSet, ...]:
        return self._parser.expected(state.parser)

    def word_cost(self, state: State) -> float:
        """What any next word costs. Where the grammar offers more, a chance fit is likelier."""
        return self.cost_of_choosing(self._count_words(self.expected(state)))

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
            states.append(step[0])
            score += step[1]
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
            score += final
        return score

    def _count_words(self, word_sets: Sequence[WordSet]) -> int:
        """The size of their union, in a time that does not depend on the largest."""
        if not word_sets:
            return 0
        *others, largest = sorted(word_sets, key=lambda word_set: len(word_set.words))
        if largest not in self._members:
            self._members[largest] = frozenset(largest.words)
        known = self._members[largest]
        more = {word for word_set in others for word in word_set.words if word not in known}
        return len(known) + len(more)
