"""The protocol for further constraints, such as an n-gram or agreement between words."""

from collections.abc import Hashable
from typing import Any, Protocol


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
