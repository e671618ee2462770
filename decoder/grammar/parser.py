"""The generalised LR parser that tells the search which words may come next."""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from operator import attrgetter

from decoder.grammar.grammar import Grammar, contents_of
from decoder.grammar.rules import START, WEIGHT_UNIT
from decoder.grammar.stack import Link, Move, Reduction, Stack, StackGraph, improve
from decoder.grammar.table import Item
from decoder.grammar.wordset import WordSet
from decoder.support import work


class Parser:
    """Follows all parses of a prefix at once, so that it behaves as a deterministic automaton.

    A state is the merged top of all live stacks, with every reduction already made. States
    are made on demand and compared by identity. Along a sentence, the weights of the steps
    and the final weight add up to the log weight of its best derivation.
    """

    def __init__(self, grammar: Grammar) -> None:
        self._table = contents_of(grammar).table
        self._categories = contents_of(grammar).categories
        self._graph = StackGraph(self._table)
        self.start = self._graph.node(*self._reduce([Move(Item(START, None), None, 0)]))

    def expected(self, state: Stack) -> tuple[WordSet, ...]:
        """The sets of words that may come next. Each word leads on to a full sentence."""
        word_sets = [self._categories[name] for name in state.row.categories]
        begun = (awaited for awaited in state.links if isinstance(awaited, WordSet))
        return (*word_sets, *sorted(begun, key=attrgetter("rank")))

    def step(self, state: Stack, word: str) -> tuple[Stack, float] | None:
        """The state after `word` and the log weight of that step; None if it cannot come next."""
        shifts = list(self._shift(state, word))
        if not shifts:
            return None
        links, final = self._reduce(move for inside, move in shifts if inside.ends_phrase)
        for inside, (rest, below, weight) in shifts:
            if inside.words:
                improve(links, Link(inside, rest, below), weight)

        # The state keeps only how far each link is behind the best, so it can recur.
        best = max(links.values() if final is None else [final, *links.values()])
        links = {link: weight - best for link, weight in links.items()}
        return self._graph.node(links, None if final is None else final - best), best * WEIGHT_UNIT

    def final(self, state: Stack) -> float | None:
        """The log weight of ending the sentence here; None if it is not complete."""
        return None if state.final_weight is None else state.final_weight * WEIGHT_UNIT

    def sequel(self, state: Stack, word_set: WordSet) -> Hashable:
        """What follows a phrase of an expected set. It can be compared between states."""
        moves = list(state.links.get(word_set, ()))
        for name in state.row.categories:
            if self._categories[name] is word_set:
                moves += self._graph.moves(state, name)
        links, final = self._reduce(moves)
        return frozenset(links.items()), final, max(move.weight for move in moves)

    def _shift(self, state: Stack, word: str) -> Iterator[tuple[WordSet, Move]]:
        """Each point in a category that `word` leads to, and what follows that category."""
        for name in state.row.categories:
            if inside := self._categories[name].after.get(word):
                yield from ((inside, move) for move in self._graph.moves(state, name))
        for awaited, moves in state.links.items():
            if isinstance(awaited, WordSet) and word in awaited.after:
                yield from ((awaited.after[word], move) for move in moves)

    def _reduce(self, moves: Iterable[Move]) -> tuple[dict[Link, int], int | None]:
        """The links and final weight left after ending every rule that can end."""
        links: dict[Link, int] = {}
        reduced: dict[Reduction | None, int] = {}
        pending, moves_made = deque(moves), 0
        while pending:
            moves_made += 1
            item, below, weight = pending.popleft()
            if item is not None:
                is_better = improve(links, Link(item.symbol, item.rest, below), weight)
                if is_better and item.symbol in self._table.empty:
                    skipped = self._table.empty[item.symbol].weight
                    pending.append(Move(item.rest, below, weight + skipped))
            elif improve(reduced, below, weight) and below is not None:
                for move in self._graph.moves(below.stack, below.symbol):
                    pending.append(Move(move.rest, move.below, weight + move.weight))
        work.spend(moves_made)
        return links, reduced.get(None)
