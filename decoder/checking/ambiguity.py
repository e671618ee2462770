"""Finding sentences that the grammar can fill slots from in more than one way.

Whether a context-free grammar is ambiguous cannot be decided. So this tries one short sentence
through each step of the automaton, with an Earley parser that keeps two readings of everything.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from decoder.checking.automaton import MAX_STEPS, Automaton
from decoder.grammar import Span
from decoder.grammar.rules import START, Rule, Words
from decoder.grammar.structure import Structure

_MAX_ITEMS = 200_000  # of the Earley parser, over all sentences
_READINGS_KEPT = 2

Reading = frozenset[Span]  # the slots; an alias of the start rule counts as one, named "-> alias"


class Ambiguity(NamedTuple):
    words: Words
    readings: tuple[Reading, Reading]


class _Item(NamedTuple):
    """A rule whose parts before `position` cover `words[start:end]`."""

    rule: Rule
    position: int
    start: int
    end: int


class AmbiguitySearch:
    def __init__(self, automaton: Automaton, structure: Structure) -> None:
        self.sentences_tried = 0
        self._automaton = automaton
        self._structure = structure

    def find(self, most: int) -> list[Ambiguity]:
        """One sentence for each set of slots that are in dispute."""
        found: dict[frozenset[str], Ambiguity] = {}
        items = 0
        for words in self._sentences():
            chart = _Chart(self._structure, words)
            self.sentences_tried += 1
            if len(chart.readings) > 1:
                first, second = chart.readings[:2]
                disputed = frozenset(span.name for span in first ^ second)
                found.setdefault(disputed, Ambiguity(words, (first, second)))
            items += chart.size
            if len(found) == most or items > _MAX_ITEMS:
                break
        return list(found.values())

    def _sentences(self) -> Iterator[Words]:
        automaton = self._automaton
        last_step = automaton.steps + MAX_STEPS
        seen = set()
        for state, edges in automaton.edges.items():
            for word, _, target in edges:
                if automaton.steps > last_step:
                    return
                ending = automaton.ending(target)
                if ending is None:
                    continue
                sentence = (*automaton.prefixes[state], word, *ending)
                if sentence not in seen:
                    seen.add(sentence)
                    yield sentence


class _Chart:
    def __init__(self, structure: Structure, words: Words) -> None:
        self._structure = structure
        self._words = words
        self._items: dict[_Item, list[Reading]] = defaultdict(list)
        self._pending: list[tuple[_Item, Reading]] = []
        # Both by a symbol and the gap at which it begins.
        self._waiting: dict[tuple[str, int], list[tuple[_Item, Reading]]] = defaultdict(list)
        self._finished: dict[tuple[str, int], list[tuple[int, Reading]]] = {}

        self._predict(START, 0)
        while self._pending and self.size <= _MAX_ITEMS:
            self._process(*self._pending.pop())
        whole = (reading for end, reading in self._finished[START, 0] if end == len(words))
        self.readings = list(dict.fromkeys(whole))

    @property
    def size(self) -> int:
        return len(self._items)

    def _predict(self, symbol: str, gap: int) -> None:
        self._finished[symbol, gap] = []
        if symbol in self._structure.categories:
            ends = self._structure.categories[symbol].phrase_ends(self._words, gap)
            self._finished[symbol, gap] += [(end, frozenset()) for end in ends]
        for rule in self._structure.alternatives.get(symbol, ()):
            self._add(_Item(rule=rule, position=0, start=gap, end=gap), frozenset())

    def _process(self, item: _Item, reading: Reading) -> None:
        if item.position == len(item.rule.parts):
            self._finish(item, reading)
            return
        awaited = (item.rule.parts[item.position].symbol, item.end)
        if awaited not in self._finished:
            self._predict(*awaited)
        self._waiting[awaited].append((item, reading))
        for end, inner in self._finished[awaited]:
            self._advance(item, end, reading | inner)

    def _finish(self, item: _Item, reading: Reading) -> None:
        if item.rule.name == START and item.rule.shape.is_alias:
            reading |= {Span(f"-> {item.rule.shape.label}", item.start, item.end)}
        self._finished[item.rule.name, item.start].append((item.end, reading))
        for parent, outer in self._waiting[item.rule.name, item.start]:
            self._advance(parent, item.end, outer | reading)

    def _advance(self, item: _Item, end: int, reading: Reading) -> None:
        slot = item.rule.parts[item.position].slot
        if slot and item.end < end:
            reading |= {Span(slot, item.end, end)}
        self._add(item._replace(position=item.position + 1, end=end), reading)

    def _add(self, item: _Item, reading: Reading) -> None:
        readings = self._items[item]
        if len(readings) < _READINGS_KEPT and reading not in readings:
            readings.append(reading)
            self._pending.append((item, reading))
