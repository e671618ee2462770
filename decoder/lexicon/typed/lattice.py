"""Every way to read a text, as a graph whose steps lead only to later nodes."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from decoder.languages.numerals import Mark
from decoder.languages.record import HumanLanguage
from decoder.languages.text import TURKIC_FOLDING
from decoder.lexicon.typed.punctuation import Punctuation
from decoder.lexicon.typed.tokens import Keys, phrases_of, tokens_of

_PHRASE_COST = 5  # above a skip word's, so that "UM" is skipped rather than spelt
_LAST_RESORT_COST = 10  # for "1,5" as two numbers, and for "$5.10" without its currency
_UNIT_COST = 3  # so that the "KG" of a code is two letters, rather than the NATO alphabet's "kilo"
_MARK_COSTS = {Mark.CENTS: _LAST_RESORT_COST, Mark.UNIT: _UNIT_COST}


class Step(NamedTuple):
    key: str | Mark | None  # None passes over punctuation
    node: int
    cost: int


class _Branch(NamedTuple):
    keys: Keys | tuple[None]
    after: int  # the number of the token to which it leads
    cost: int


class Lattice:
    """A token's own key costs nothing, and each of its readings costs one more than the last."""

    def __init__(self, text: str, language: HumanLanguage) -> None:
        self.text = text
        self.tokens = list(tokens_of(text, language))
        self._punctuation = Punctuation(text, self.tokens)
        branches = [self._branches_from(place) for place in range(len(self.tokens))]
        for first, after, readings in phrases_of(text, self.tokens, language):
            branches[first] += self._branches_of(readings, first, after, _PHRASE_COST)

        # The nodes inside the ways from a token lie between that token's node and the next one's.
        sizes = (1 + sum(len(branch.keys) - 1 for branch in each) for each in branches)
        nodes = [0, *itertools.accumulate(sizes)]
        # The nodes between tokens, and the number of the token after each.
        self.token_at = {node: place for place, node in enumerate(nodes)}
        self.steps: list[list[Step]] = [[]]  # that leave each node
        for start, each in zip(nodes, branches, strict=False):
            for keys, after, cost in each:
                self._add(start, keys, nodes[after], cost)
            self.steps.append([])

    def is_silent(self, place: int) -> bool:
        return place in self._punctuation.silent

    def edges(self) -> list[int]:
        """The nodes at which the text can be cut without parting a number from its sign."""
        cuts = set(range(len(self.tokens) + 1))
        for place, token in enumerate(self.tokens):
            if token.is_punctuation and not self.is_silent(place):
                if place and self.tokens[place - 1].is_number:
                    cuts.discard(place)
                if any(each.is_number for each in self.tokens[place + 1 : place + 2]):
                    cuts.discard(place + 1)
        return [node for node, place in self.token_at.items() if place in cuts]

    def _branches_from(self, place: int) -> list[_Branch]:
        token = self.tokens[place]
        branches = [_Branch((token.key,), place + 1, 0)]
        if "I" in (written := self.text[token.start : token.end]):
            # In any language, this may be a Turkish name in capitals.
            branches.append(_Branch((TURKIC_FOLDING.key(written),), place + 1, 1))
        branches += self._branches_of(token.readings, place, place + 1, least_cost=1)
        if self.is_silent(place):
            branches.append(_Branch((None,), place + 1, 2 * len(token.readings) + 1))
        return branches

    def _branches_of(
        self, readings: list[Keys], first: int, after: int, least_cost: int
    ) -> Iterator[_Branch]:
        is_apart = first in self._punctuation.breaks
        if is_apart and self.text[self.tokens[first].start - 1] == ",":
            least_cost += _LAST_RESORT_COST
        for cost, keys in enumerate(readings, start=least_cost):
            extra = sum(_MARK_COSTS.get(key, 0) for key in keys if isinstance(key, Mark))
            yield _Branch((Mark.BREAK, *keys) if is_apart else keys, after, cost + extra)

    def _add(self, node: int, keys: Keys | tuple[None], end: int, cost: int) -> None:
        for key in keys[:-1]:
            self.steps[node].append(Step(key, len(self.steps), 0))
            node = len(self.steps)
            self.steps.append([])
        self.steps[node].append(Step(keys[-1], end, cost))
