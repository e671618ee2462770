"""Random sentences of a grammar."""

import math
import random
from bisect import bisect_right
from itertools import accumulate

from decoder.errors import GrammarError
from decoder.grammar.analysis import best_derivations
from decoder.grammar.grammar import Grammar, contents_of
from decoder.grammar.rules import START, WEIGHT_UNIT, Rule, Words, is_helper
from decoder.grammar.structure import Structure
from decoder.grammar.wordset import WordSet
from decoder.limits import MAX_SAMPLED_PARTS

_FREE_RECURSIONS = 20  # uses of recursive rules in a sentence, before they take the shortest way


class Sampler:
    """Picks each alternative in proportion to its weight, and the phrases of a category evenly."""

    def __init__(self, grammar: Grammar, seed: int | None = None) -> None:
        self._source = grammar.source
        self._structure = Structure(grammar)
        if START not in self._structure.alternatives:
            raise GrammarError(
                f"{grammar.source}: every sentence needs a declared category that is empty. "
                f"Fill {' or '.join(grammar.declared)} with --words NAME=FILE."
            )
        self._random = random.Random(seed)
        contents = contents_of(grammar)
        # With one cost for every rule, the best derivation is the smallest.
        equal_rules = [rule._replace(weight=-1) for rule in contents.rules]
        self._smallest = best_derivations(equal_rules, contents.categories)
        self._rule_odds = {
            name: list(accumulate(map(self._odds, rules)))
            for name, rules in self._structure.alternatives.items()
        }
        self._phrases_up_to: dict[WordSet, list[int]] = {}

    def sentence(self) -> Words:
        words: list[str] = []
        pending = [START]
        recursions = 0
        for _ in range(MAX_SAMPLED_PARTS):
            if not pending:
                return tuple(words)
            symbol = pending.pop()
            if symbol in self._structure.categories:
                words += self._phrase(self._structure.categories[symbol])
            else:
                recursions += symbol in self._structure.recursive
                rule = self._rule(symbol, may_recurse=recursions <= _FREE_RECURSIONS)
                pending += [part.symbol for part in reversed(rule.parts)]
        raise GrammarError(
            f"{self._source}: a sentence has over {MAX_SAMPLED_PARTS:,} parts. "
            "Lower the counts of nested repeats."
        )

    def _rule(self, name: str, may_recurse: bool) -> Rule:
        if name in self._structure.recursive and not may_recurse:
            return self._smallest[name].rule
        rules = self._structure.alternatives[name]
        return self._random.choices(rules, cum_weights=self._rule_odds[name])[0]

    def _odds(self, rule: Rule) -> float:
        """A category that the reader made of literals stands for as many alternatives."""
        odds = math.exp(rule.weight * WEIGHT_UNIT)
        for part in rule.parts:
            if is_helper(part.symbol) and part.symbol in self._structure.categories:
                odds *= self._structure.count_phrases(self._structure.categories[part.symbol])
        return odds

    def _phrase(self, point: WordSet) -> list[str]:
        words: list[str] = []
        while True:
            if point not in self._phrases_up_to:
                counts = (self._structure.count_phrases(point.after[word]) for word in point.words)
                self._phrases_up_to[point] = list(accumulate(counts))
            number = self._random.randrange(self._structure.count_phrases(point))
            choice = bisect_right(self._phrases_up_to[point], number)
            if choice == len(point.words):  # the last number is the phrase that ends here
                return words
            words.append(point.words[choice])
            point = point.after[words[-1]]
