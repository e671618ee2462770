"""The graph-structured stack of the GLR parser.

Nodes never change and are interned by content, not by position in a sentence. Hypotheses
with different words and different end times thus share whatever they have in common.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeVar
from weakref import WeakValueDictionary

import attrs

from decoder.grammar.table import Item, Row, Table
from decoder.grammar.wordset import WordSet
from decoder.support import work

_Key = TypeVar("_Key")
_STEPS_OF_LINK = 3  # storing one takes about as long as three moves


class Reduction(NamedTuple):
    """What the end of a rule does: it moves `stack` over `symbol`."""

    stack: "Stack"
    symbol: str


class Link(NamedTuple):
    """A rule in progress."""

    awaited: str | WordSet  # a symbol, or the remainder of a phrase that has begun
    rest: Item | None
    below: Reduction | None  # None when the sentence ends with this rule


class Move(NamedTuple):
    """What remains of a link, or of a predicted rule, after one symbol."""

    rest: Item | None
    below: Reduction | None
    weight: int


@attrs.frozen(eq=False, repr=False)
class Stack:
    """A node, standing for all the LR stacks that lie beneath it. Compared by identity."""

    links: Mapping[str | WordSet, list[Move]]  # by what they wait for
    final_weight: int | None  # for ending the sentence here; None if it cannot end
    row: Row
    reductions: dict[str, dict[Reduction | None, int]] = attrs.field(factory=dict, init=False)


def improve(weights: dict[_Key, int], key: _Key, weight: int) -> bool:
    """Keep `weight` if it is the best so far for `key`, and say whether it was."""
    if key in weights and weights[key] >= weight:
        return False
    weights[key] = weight
    return True


class StackGraph:
    """Makes and interns nodes. A node lives for as long as someone holds it or one above it."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._nodes: WeakValueDictionary[object, Stack] = WeakValueDictionary()

    def node(self, links: Mapping[Link, int], final_weight: int | None) -> Stack:
        """The one node with these links and weights."""
        work.spend(_STEPS_OF_LINK * len(links))
        content = (frozenset(links.items()), final_weight)
        known = self._nodes.get(content)
        if known is not None:
            return known
        by_awaited = defaultdict(list)
        for (awaited, rest, below), weight in links.items():
            by_awaited[awaited].append(Move(rest, below, weight))
        row = self._table.row(frozenset(key for key in by_awaited if isinstance(key, str)))
        return self._nodes.setdefault(content, Stack(dict(by_awaited), final_weight, row))

    def moves(self, stack: Stack, symbol: str) -> Iterator[Move]:
        """The LR goto: everything in `stack` that waits for `symbol`, moved over it."""
        yield from stack.links.get(symbol, ())
        for opening in stack.row.openings(symbol):
            for below, weight in self._reductions(stack, opening.rule.name).items():
                yield Move(opening.rest, below, opening.weight + weight)

    def _reductions(self, stack: Stack, symbol: str) -> dict[Reduction | None, int]:
        """Where to go on after a `symbol` that begins at `stack`.

        A reduction that would only end further rules is replaced by theirs. As with tail
        calls, right recursion then runs on a stack that does not grow.
        """
        if symbol in stack.reductions:
            return stack.reductions[symbol]
        found: dict[Reduction | None, int] = {}
        weights = {symbol: 0}
        pending = deque([symbol])
        while pending:
            ended = pending.popleft()
            links, openings = stack.links.get(ended, ()), stack.row.openings(ended)
            if any(link.rest for link in links) or any(opening.rest for opening in openings):
                callers, best = self._callers(stack, ended)
                improve(found, Reduction(callers, ended), weights[ended] + best)
                continue
            for link in links:
                improve(found, link.below, weights[ended] + link.weight)
            for opening in openings:
                if improve(weights, opening.rule.name, weights[ended] + opening.weight):
                    pending.append(opening.rule.name)
        stack.reductions[symbol] = found
        return found

    def _callers(self, stack: Stack, symbol: str) -> tuple[Stack, int]:
        """The part of `stack` that `symbol` can advance, and the weight taken out of it.

        Dropping the other links lets more states merge. Taking out the best weight charges
        for a choice at its first word, where the search can prune on it.
        """
        links = {}
        totals = []
        for awaited, moves in stack.links.items():
            if isinstance(awaited, str) and symbol in self._table.left_corners(awaited):
                descent = self._table.left_corners(awaited)[symbol]
                for rest, below, weight in moves:
                    links[Link(awaited, rest, below)] = weight
                    totals.append(weight + descent)
        best = max(totals)
        return self.node({link: weight - best for link, weight in links.items()}, None), best
