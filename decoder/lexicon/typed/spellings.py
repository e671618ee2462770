"""Finding the words of a vocabulary in a text, however either of them is written."""

import itertools
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType

from decoder import limits
from decoder.grammar import Grammar
from decoder.grammar.rules import WILDCARD
from decoder.languages.numerals import Mark
from decoder.languages.record import HumanLanguage
from decoder.languages.registry import for_text
from decoder.lexicon.context import readings_in_context
from decoder.lexicon.typed.lattice import Lattice
from decoder.lexicon.typed.punctuation import OUTER_PUNCTUATION
from decoder.lexicon.typed.tokens import Keys, Token, tokens_of


class Spellings:
    """An index of words by their keys. It never changes, so threads may share it."""

    def __init__(
        self,
        words: Iterable[str],
        language: HumanLanguage,
        in_context: Mapping[str, Sequence[str]] = MappingProxyType({}),
    ) -> None:
        """`in_context` holds the readings that words get from their neighbours."""
        self.language = for_text(language)
        self._words: dict[Keys, list[tuple[str, int]]] = {}
        self._beginnings: set[Keys] = set()
        for word in words:
            readings = [*self.language.numerals.read_shorthand(word), *in_context.get(word, ())]
            spellings = {} if word == WILDCARD else _spellings(word, readings, self.language)
            for keys, cost in spellings.items():
                self._words.setdefault(keys, []).append((word, cost))
                self._beginnings.update(keys[:length] for length in range(1, len(keys)))

    def words_from(self, lattice: Lattice, node: int) -> Iterator[tuple[str, int, int]]:
        """Each word that can be read from a node, the node after it, and its cost."""
        pending: list[tuple[int, Keys, int]] = [(node, (), 0)]
        while pending:
            node, begun, cost = pending.pop()
            for step in lattice.steps[node]:
                keys = (*begun, step.key) if isinstance(step.key, str) else begun
                if isinstance(step.key, str):
                    for word, own in self._words.get(keys, ()):
                        yield word, step.node, cost + step.cost + own
                if keys in self._beginnings and step.key is not Mark.BREAK:
                    pending.append((step.node, keys, cost + step.cost))


def spellings_of(grammar: Grammar, language: HumanLanguage) -> Spellings:
    return Spellings(grammar.words, language, readings_in_context(grammar, for_text(language)))


def _spellings(word: str, readings: Sequence[str], language: HumanLanguage) -> dict[Keys, int]:
    """Each with its cost. A word may be typed with its signs, or as it is said."""
    tokens = list(tokens_of(unicodedata.normalize("NFC", word), language))
    costs = dict.fromkeys(_as_written(tokens), 0)
    for cost, keys in enumerate(_as_said(tokens)):
        costs.setdefault(keys, cost)
    for cost, reading in enumerate(readings, start=1):
        said = language.folding.key(reading).replace("-", " ")
        costs.setdefault(tuple(said.split()), cost)
    return costs


def _as_written(tokens: Sequence[Token]) -> Iterator[Keys]:
    keys = tuple(token.key for token in tokens)
    yield keys
    if inner := [place for place, key in enumerate(keys) if key and key not in OUTER_PUNCTUATION]:
        yield keys[inner[0] : inner[-1] + 1]


def _as_said(tokens: Sequence[Token]) -> Iterator[Keys]:
    """Punctuation that is not said counts only in a word that has nothing else."""
    said = [each for each in tokens if each.readings or not each.is_punctuation] or tokens
    choices: Sequence[list[Keys]] = [[(each.key,), *each.readings] for each in said]
    for parts in itertools.islice(itertools.product(*choices), limits.MAX_WAYS_TO_SAY):
        yield tuple(key for key in itertools.chain(*parts) if isinstance(key, str))
    if plain := tuple(each.key for each in said if not each.is_punctuation):
        yield plain
