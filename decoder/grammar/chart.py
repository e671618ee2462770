"""Finding the best derivation of a whole sentence.

The GLR stacks forget how a prefix was derived, which is what lets hypotheses merge. So the
one sentence that wins is parsed again, by an Earley parser that predicts from the same table.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from decoder.grammar.rules import ANY_WORDS, START, Rule
from decoder.grammar.table import Row, Table
from decoder.grammar.wordset import WordSet
from decoder.support import work

_LAST_RESORT = -(2**50)  # the weight of a word that no rule but ANY_WORDS has taken
_STEPS_OF_EDGE = 3  # making one takes about as long as three moves of the GLR parser


class Derivation(NamedTuple):
    """A symbol over `words[start:end]`. A category has no rule and no children."""

    start: int
    end: int
    weight: int = 0
    priority: int = 0
    rule: Rule | None = None
    children: "Children | None" = None


class Children(NamedTuple):
    """The parts of a rule that cover words, as a linked list from the last to the first."""

    position: int
    last: Derivation
    earlier: "Children | None"


class _Edge(NamedTuple):
    """A rule that is matched up to, but not including, the part at `position`."""

    rule: Rule
    number: int
    position: int
    start: int
    weight: int
    priority: int
    children: Children | None

    def over(self, child: Derivation) -> "_Edge":
        return _Edge(
            rule=self.rule,
            number=self.number,
            position=self.position + 1,
            start=self.start,
            weight=self.weight + child.weight,
            priority=self.priority + child.priority,
            children=Children(position=self.position, last=child, earlier=self.children),
        )


class _Column:
    """What is known about one gap between words."""

    def __init__(self) -> None:
        self.phrases: list[tuple[str, int]] = []  # the category and start of those ending here
        self.waiting: dict[str, dict[tuple[int, int, int], _Edge]] = defaultdict(dict)
        self.finished: dict[tuple[str, int], Derivation] = {}  # by symbol and start


def best_derivation(
    table: Table, categories: Mapping[str, WordSet], words: Sequence[str]
) -> Derivation | None:
    """The derivation with the best weight, then the highest priority, then the first rule."""
    if words:
        return _Chart(table, categories, words).fill()
    if START in table.empty:
        return Derivation(0, 0, rule=table.empty[START].rule)
    return None


class _Chart:
    def __init__(
        self, table: Table, categories: Mapping[str, WordSet], words: Sequence[str]
    ) -> None:
        self._table = table
        self._categories = categories
        self._words = words
        self._columns = [_Column() for _ in range(len(words) + 1)]
        self._rows: list[Row] = []
        self._complete: list[tuple[tuple[int, ...], _Edge]] = []  # a heap
        self._arrivals = count()

    def fill(self) -> Derivation | None:
        for gap, word in enumerate(self._words):
            upcoming = [
                name
                for name, first in self._categories.items()
                if word in first.after or name == ANY_WORDS
            ]
            self._finish_symbols(gap, [self._table.preceding(name) for name in upcoming])
            self._begin_phrases(gap, upcoming)
        self._finish_symbols(len(self._words), viable=None)
        return self._columns[-1].finished.get((START, 0))

    def _begin_phrases(self, gap: int, upcoming: list[str]) -> None:
        row = self._table.row(frozenset(self._columns[gap].waiting if gap else [START]))
        self._rows.append(row)
        for name in upcoming:
            if name in row.predicted:
                for end in self._phrase_ends(name, gap):
                    self._columns[end].phrases.append((name, gap))

    def _phrase_ends(self, category: str, gap: int) -> Iterable[int]:
        if category == ANY_WORDS:
            return range(gap + 1, len(self._words) + 1)
        return self._categories[category].phrase_ends(self._words, gap)

    def _finish_symbols(self, gap: int, viable: list[set[str]] | None) -> None:
        """Finish the symbols that end at `gap` and, if a word follows, are in a `viable` set.

        Without that look ahead, a right-recursive list would be finished at all its depths
        after every word, which takes quadratic time.
        """
        column = self._columns[gap]
        for name, start in column.phrases:
            weight = _LAST_RESORT * (gap - start) if name == ANY_WORDS else 0
            self._advance(name, Derivation(start, gap, weight=weight))
        while self._complete:
            _, edge = heapq.heappop(self._complete)
            name = edge.rule.name
            is_viable = viable is None or any(name in symbols for symbols in viable)
            if is_viable and (name, edge.start) not in column.finished:
                derivation = Derivation(
                    start=edge.start,
                    end=gap,
                    weight=edge.weight,
                    priority=edge.priority,
                    rule=edge.rule,
                    children=edge.children,
                )
                column.finished[name, edge.start] = derivation
                self._advance(name, derivation)

    def _advance(self, symbol: str, child: Derivation) -> None:
        column = self._columns[child.end]
        waiting = self._columns[child.start].waiting.get(symbol, {})
        openings = self._rows[child.start].openings(symbol)
        work.spend(_STEPS_OF_EDGE * (1 + len(waiting) + len(openings)))
        for edge in waiting.values():
            self._add(column, edge.over(child))
        for opening in openings:
            edge = _Edge(
                rule=opening.rule,
                number=opening.number,
                position=opening.position,
                start=child.start,
                weight=opening.weight,
                priority=opening.rule.shape.priority,
                children=None,
            )
            self._add(column, edge.over(child))

    def _add(self, column: _Column, edge: _Edge) -> None:
        for part in edge.rule.parts[edge.position :]:
            rivals = column.waiting[part.symbol]
            key = (edge.number, edge.position, edge.start)
            rival = rivals.get(key)
            if rival and (rival.weight, rival.priority) >= (edge.weight, edge.priority):
                return
            rivals[key] = edge
            if part.symbol not in self._table.empty:
                return
            weight = edge.weight + self._table.empty[part.symbol].weight
            edge = edge._replace(position=edge.position + 1, weight=weight)

        # Short before long and inner before outer, so that the first edge to finish a symbol
        # has already met all its rivals.
        nesting = self._table.nesting[edge.rule.name]
        turn = (-edge.start, -edge.weight, nesting, -edge.priority, edge.number)
        heapq.heappush(self._complete, ((*turn, next(self._arrivals)), edge))
