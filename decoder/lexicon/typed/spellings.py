"""Finding the words of a vocabulary in a text, however either of them is written."""

import itertools
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from decoder import limits
from decoder.grammar.rules import WILDCARD
from decoder.lexicon.typed.tokens import Keys, Token, tokens_of


class Step(NamedTuple):
    key: str | None  # None passes over punctuation
    node: int
    cost: int


class Lattice:
    """Every way to read a text, as a graph whose steps lead only to later nodes.

    A token's own key costs nothing, and each of its readings costs one more than the last.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(tokens_of(text))
        self.steps: list[list[Step]] = [[]]  # that leave each node
        self.token_at = {0: 0}  # the nodes between tokens, and the number of the token after each
        for token in self.tokens:
            self._add(token)

    def _add(self, token: Token) -> None:
        start = len(self.steps) - 1
        end = start + 1 + sum(len(keys) - 1 for keys in token.readings)
        for cost, keys in enumerate([(token.key,), *token.readings]):
            node = start
            for key in keys[:-1]:
                self.steps[node].append(Step(key, len(self.steps), 0))
                node = len(self.steps)
                self.steps.append([])
            self.steps[node].append(Step(keys[-1], end, cost))
        if token.is_punctuation:
            self.steps[start].append(Step(None, end, 2 * len(token.readings) + 1))
        self.steps.append([])
        self.token_at[end] = len(self.token_at)


class Spellings:
    """An index of words by their keys. It never changes, so threads may share it."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words: dict[Keys, list[tuple[str, int]]] = {}
        self._beginnings: set[Keys] = set()
        for word in words:
            for cost, keys in enumerate(() if word == WILDCARD else _spellings(word)):
                self._words.setdefault(keys, []).append((word, cost))
                self._beginnings.update(keys[:length] for length in range(1, len(keys)))

    def words_from(self, lattice: Lattice, node: int) -> Iterator[tuple[str, int, int]]:
        """Each word that can be read from a node, the node after it, and its cost."""
        pending: list[tuple[int, Keys, int]] = [(node, (), 0)]
        while pending:
            node, begun, cost = pending.pop()
            for step in lattice.steps[node]:
                keys = begun if step.key is None else (*begun, step.key)
                if step.key is not None:
                    for word, own in self._words.get(keys, ()):
                        yield word, step.node, cost + step.cost + own
                if keys in self._beginnings:
                    pending.append((step.node, keys, cost + step.cost))


def _spellings(word: str) -> Iterator[Keys]:
    """Punctuation that is not said counts only in a word that has nothing else."""
    tokens = list(tokens_of(unicodedata.normalize("NFC", word)))
    said = [each for each in tokens if each.readings or not each.is_punctuation] or tokens
    choices: Sequence[list[Keys]] = [[(each.key,), *each.readings] for each in said]
    for parts in itertools.islice(itertools.product(*choices), limits.MAX_WAYS_TO_SAY):
        yield tuple(itertools.chain(*parts))
    if plain := tuple(each.key for each in said if not each.is_punctuation):
        yield plain
