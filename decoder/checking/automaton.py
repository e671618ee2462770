"""The parser's states and the steps between them, as far as a bounded exploration reaches."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from decoder.grammar import Grammar, Parser, State, WordSet
from decoder.grammar.rules import Words

MAX_STEPS = 10_000  # of the parser, in each of the searches that check a grammar
_MAX_WORDS_GROUPED = 1_000_000
_MAX_ENDING_STEPS = 2_000  # to finish one sentence


class Edge(NamedTuple):
    """The words that the parser cannot tell apart in one state."""

    word: str  # the first of them
    size: int
    target: State


class Automaton:
    """Explores the short prefixes first. Words that are interchangeable cost one step together."""

    def __init__(self, grammar: Grammar) -> None:
        self.parser = Parser(grammar)
        self.steps = 0  # taken so far, by anyone; the searches measure their budgets in these
        self.prefixes: dict[State, Words] = {self.parser.start: ()}  # a shortest way to each
        self.edges: dict[State, list[Edge]] = {}
        self._classes: dict[tuple[WordSet, ...], list[tuple[str, int]]] = {}
        self._words_grouped = 0
        self._endings: dict[State, Words | None] = {}
        self._explore()

    @property
    def is_complete(self) -> bool:
        return len(self.edges) == len(self.prefixes)

    def step(self, state: State, word: str) -> State:
        """The state after a word that is expected."""
        self.steps += 1
        step = self.parser.step(state, word)
        assert step is not None
        return step[0]

    def is_final(self, state: State) -> bool:
        return self.parser.final(state) is not None

    def ending(self, state: State) -> Words | None:
        """A few words that finish the sentence; None if a short search finds none."""
        if state not in self._endings:
            self._endings[state] = self._find_ending(state)
        return self._endings[state]

    def count_sentences(self) -> int:
        """The exact number, if the automaton is complete and the grammar is not endless."""
        edges_in = Counter(edge.target for edges in self.edges.values() for edge in edges)
        paths = Counter({self.parser.start: 1})
        ready = [self.parser.start]
        while ready:
            state = ready.pop()
            for edge in self.edges[state]:
                paths[edge.target] += paths[state] * edge.size
                edges_in[edge.target] -= 1
                if not edges_in[edge.target]:
                    ready.append(edge.target)
        return sum(count for state, count in paths.items() if self.is_final(state))

    def _explore(self) -> None:
        pending = deque([self.parser.start])
        while pending and self._words_grouped < _MAX_WORDS_GROUPED:
            state = pending.popleft()
            classes = self._word_classes(self.parser.expected(state))
            if self.edges and self.steps + len(classes) > MAX_STEPS:
                return
            self.edges[state] = [Edge(word, size, self.step(state, word)) for word, size in classes]
            for word, _, target in self.edges[state]:
                if target not in self.prefixes:
                    self.prefixes[target] = (*self.prefixes[state], word)
                    pending.append(target)

    def _word_classes(self, expected: tuple[WordSet, ...]) -> list[tuple[str, int]]:
        """The first word and the size of each set of words that lead to the same points."""
        if expected not in self._classes:
            futures = defaultdict(list)
            for word_set in expected:
                self._words_grouped += len(word_set.words)
                for word, after in word_set.after.items():
                    futures[word].append((word_set, after))
            classes = defaultdict(list)
            for word, future in futures.items():
                classes[tuple(future)].append(word)
            self._classes[expected] = [(words[0], len(words)) for words in classes.values()]
        return self._classes[expected]

    def _find_ending(self, start: State) -> Words | None:
        if self.is_final(start):
            return ()
        last_step = self.steps + _MAX_ENDING_STEPS
        endings: dict[State, Words] = {start: ()}
        pending = deque([start])
        while pending and self.steps < last_step:
            state = pending.popleft()
            for word, target in self._one_step_for_each_category(state):
                if self.is_final(target):
                    return (*endings[state], word)
                if target not in endings:
                    endings[target] = (*endings[state], word)
                    pending.append(target)
        return None

    def _one_step_for_each_category(self, state: State) -> Iterator[tuple[str, State]]:
        for word_set in self.parser.expected(state):
            yield word_set.words[0], self.step(state, word_set.words[0])
