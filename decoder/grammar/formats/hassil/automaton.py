"""Finite sets of sentences as minimal automata, in which equal futures are one state.

Hundreds of templates begin alike and end alike. Joined in this way, a step of the parser costs
the same however many of them it continues, and hypotheses merge as early as they can.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from attrs import field, frozen

from decoder.limits import MAX_TEMPLATE_STEPS


class Category(NamedTuple):
    """An edge that stands for any phrase of a list."""

    name: str


Label = str | Category  # a string is a word


@frozen(eq=False)
class State:
    """Compared by identity. The empty set of sentences has no state, and is None."""

    is_final: bool
    edges: Mapping[Label, "State"] = field(repr=False)


class TooLargeError(Exception):
    pass


class Automata:
    def __init__(self) -> None:
        self._states: dict[object, State] = {}
        self._unions: dict[frozenset[State], State] = {}
        self._intersections: dict[tuple[State, State], State | None] = {}
        self._steps = 0
        self.end = self._state(is_final=True, edges={})

    def before(self, labels: Iterable[Label], rest: State | None) -> State | None:
        """Any one of the labels, and then the rest."""
        edges = {} if rest is None else dict.fromkeys(labels, rest)
        return self._state(is_final=False, edges=edges) if edges else None

    def union(self, states: Iterable[State | None]) -> State | None:
        members = list(dict.fromkeys(filter(None, states)))
        return self._union(members) if members else None

    def intersection(self, one: State | None, other: State | None) -> State | None:
        if one is None or other is None:
            return None
        if (one, other) not in self._intersections:
            self.count_steps(len(one.edges))
            both = {
                label: target
                for label, own in one.edges.items()
                if (target := self.intersection(own, other.edges.get(label)))
            }
            is_final = one.is_final and other.is_final
            self._intersections[one, other] = (
                self._state(is_final, both) if both or is_final else None
            )
        return self._intersections[one, other]

    def without_silence(self, state: State) -> State:
        """Its sentences, but not the empty one."""
        return self._state(is_final=False, edges=state.edges)

    def count_steps(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_TEMPLATE_STEPS:
            raise TooLargeError

    def _union(self, members: list[State]) -> State:
        if len(members) == 1:
            return members[0]
        key = frozenset(members)
        if key not in self._unions:
            targets: dict[Label, dict[State, None]] = defaultdict(dict)
            for member in members:
                self.count_steps(len(member.edges))
                for label, target in member.edges.items():
                    targets[label][target] = None
            edges = {label: self._union(list(each)) for label, each in targets.items()}
            self._unions[key] = self._state(any(each.is_final for each in members), edges)
        return self._unions[key]

    def _state(self, is_final: bool, edges: Mapping[Label, State]) -> State:
        content = (is_final, frozenset(edges.items()))
        if content not in self._states:
            self._states[content] = State(is_final, edges)
        return self._states[content]
