"""An LR(0) table that keeps its conflicts and is built as it is used.

It differs from the textbook table in two ways. An item is only what remains of a rule, so
rules that end alike share items. And a symbol that can be empty is stepped over instead of
being reduced, so every move of the parser covers at least one word.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import attrs

from decoder.grammar.analysis import best_derivations, children_first, reachable, useful_rules
from decoder.grammar.rules import Part, Rule


@attrs.frozen(eq=False)
class Item:
    """The symbols that remain of a rule, as a linked list. The empty list is None."""

    symbol: str
    rest: "Item | None" = attrs.field(repr=False)


class Opening(NamedTuple):
    """A way to begin a rule: with the part at `position`, all before it being empty."""

    rule: Rule
    number: int  # of the rule, in the order of writing
    position: int
    weight: int  # of the rule and the empty parts
    rest: Item | None


@attrs.frozen(eq=False)
class Row:
    """The closure of an LR state: all that can begin the symbols its items wait for."""

    predicted: frozenset[str]
    categories: tuple[str, ...]
    _all_openings: dict[str, list[Opening]]
    _openings: dict[str, list[Opening]] = attrs.field(factory=dict, init=False)

    def openings(self, symbol: str) -> list[Opening]:
        """The predicted rules that `symbol` begins."""
        if symbol not in self._openings:
            candidates = self._all_openings.get(symbol, ())
            self._openings[symbol] = [way for way in candidates if way.rule.name in self.predicted]
        return self._openings[symbol]


class Table:
    """The table for those rules that lead to a sentence made of the given categories.

    Entries are stored only when whole and never change, so threads can share a table.
    """

    def __init__(self, rules: Sequence[Rule], categories: Collection[str]) -> None:
        rules = useful_rules(rules, categories)
        self.empty = best_derivations(rules, given=())
        self._categories = frozenset(categories)
        self._items: dict[tuple[str, Item | None], Item] = {}
        self._openings: dict[str, list[Opening]] = defaultdict(list)
        self._first_symbols: dict[str, list[tuple[str, int]]] = defaultdict(list)
        self._last_symbols: dict[str, set[str]] = defaultdict(set)
        self._symbols_before: dict[str, set[str]] = defaultdict(set)
        for number, rule in enumerate(rules):
            self._add_openings(number, rule)
            self._add_neighbours(rule)
        # Where two symbols cover the same words, the inner one has the lower number.
        self.nesting = children_first(self._only_children(rules))

        self._rows: dict[frozenset[str], Row] = {}
        self._corners: dict[str, dict[str, int]] = {}
        self._preceding: dict[str, set[str]] = {}

    def row(self, awaited: frozenset[str]) -> Row:
        """The row for a state whose items wait for these symbols."""
        if awaited not in self._rows:
            predicted = frozenset().union(*map(self.left_corners, awaited))
            categories = tuple(sorted(predicted & self._categories))
            self._rows[awaited] = Row(predicted, categories, self._openings)
        return self._rows[awaited]

    def left_corners(self, symbol: str) -> dict[str, int]:
        """The symbols that can begin `symbol`, itself included, each with its best weight."""
        if symbol not in self._corners:
            self._corners[symbol] = self._find_corners(symbol)
        return self._corners[symbol]

    def preceding(self, category: str) -> set[str]:
        """The symbols that can end just before `category`, in any sentence."""
        if category not in self._preceding:
            begun = reachable([category], self._symbols_begun_by)
            before = (symbol for later in begun for symbol in self._symbols_before.get(later, ()))
            self._preceding[category] = reachable(before, self._symbols_that_end)
        return self._preceding[category]

    def _find_corners(self, symbol: str) -> dict[str, int]:
        corners = {symbol: 0}
        pending = deque([symbol])
        while pending:
            outer = pending.popleft()
            for inner, weight in self._first_symbols.get(outer, ()):
                if inner not in corners or corners[outer] + weight > corners[inner]:
                    corners[inner] = corners[outer] + weight
                    pending.append(inner)
        return corners

    def _symbols_begun_by(self, symbol: str) -> Iterator[str]:
        return (opening.rule.name for opening in self._openings.get(symbol, ()))

    def _symbols_that_end(self, symbol: str) -> Collection[str]:
        return self._last_symbols.get(symbol, ())

    def _add_openings(self, number: int, rule: Rule) -> None:
        rests = self._rests(rule.parts)
        weight = rule.weight
        for position, (symbol, _, _) in enumerate(rule.parts):
            opening = Opening(
                rule=rule, number=number, position=position, weight=weight, rest=rests[position]
            )
            self._openings[symbol].append(opening)
            self._first_symbols[rule.name].append((symbol, weight))
            if symbol not in self.empty:
                return
            weight += self.empty[symbol].weight

    def _rests(self, parts: Sequence[Part]) -> list[Item | None]:
        """What remains after each of the parts."""
        rests: list[Item | None] = [None]
        for part in reversed(parts[1:]):
            key = (part.symbol, rests[-1])
            rests.append(self._items.setdefault(key, Item(*key)))
        return rests[::-1]

    def _add_neighbours(self, rule: Rule) -> None:
        latest: set[str] = set()
        for part in rule.parts:
            self._symbols_before[part.symbol] |= latest
            if part.symbol not in self.empty:
                latest.clear()
            latest.add(part.symbol)
        self._last_symbols[rule.name] |= latest

    def _only_children(self, rules: Sequence[Rule]) -> dict[str, list[str]]:
        """Each symbol gets those that can cover all its words."""
        children: dict[str, list[str]] = {rule.name: [] for rule in rules}
        for rule in rules:
            symbols = [part.symbol for part in rule.parts]
            never_empty = [symbol for symbol in symbols if symbol not in self.empty]
            if len(never_empty) <= 1:
                children[rule.name] += never_empty or symbols
        return children
