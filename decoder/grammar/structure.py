"""What the rules alone tell about a grammar: its recursion, and how many derivations it has."""

import math
from collections import defaultdict

from decoder.grammar.analysis import children_first, reachable
from decoder.grammar.grammar import Grammar, contents_of
from decoder.grammar.rules import START, Rule
from decoder.grammar.wordset import WordSet


class Structure:
    def __init__(self, grammar: Grammar) -> None:
        self.categories = contents_of(grammar).categories
        self.alternatives: dict[str, list[Rule]] = {}
        self._users: dict[str, list[str]] = defaultdict(list)
        for rule in contents_of(grammar).rules:
            self.alternatives.setdefault(rule.name, []).append(rule)
            for part in rule.parts:
                self._users[part.symbol].append(rule.name)
        self._phrase_counts: dict[WordSet, int] = {}
        self._groups = self._recursion_groups()
        self.recursive = {
            rule.name for group in self._groups for rule in self._rules(group) if _uses(rule, group)
        }

    def count_phrases(self, start: WordSet) -> int:
        """How many phrases can be finished from this point of a category."""
        counts = self._phrase_counts
        pending = [start]
        while start not in counts:
            point = pending[-1]
            if uncounted := [after for after in point.after.values() if after not in counts]:
                pending += dict.fromkeys(uncounted)
            else:
                longer = sum(counts[after] for after in point.after.values())
                counts[point] = point.ends_phrase + longer
                pending.pop()
        return counts[start]

    def count_derivations(self) -> int | None:
        """A bound on the sentences, met unless one is ambiguous; None if they are endless."""
        has_words = reachable(self.categories, self._users.__getitem__)
        counts = {name: self.count_phrases(start) for name, start in self.categories.items()}
        for group in self._groups:
            total = 0
            for rule in self._rules(group):
                if not _uses(rule, group):
                    total += math.prod(counts[part.symbol] for part in rule.parts)
                elif sum(part.symbol in has_words for part in rule.parts) > 1:
                    return None  # each turn round the cycle can add words
            counts.update(dict.fromkeys(group, total))
        return counts.get(START, 0)

    def _rules(self, group: set[str]) -> list[Rule]:
        return [rule for name in group for rule in self.alternatives[name]]

    def _recursion_groups(self) -> list[set[str]]:
        """The sets of rules that contain one another, inner ones first (Kosaraju's algorithm)."""
        children = {
            name: [part.symbol for rule in rules for part in rule.parts]
            for name, rules in self.alternatives.items()
        }
        ungrouped = set(children)
        groups = []
        for name in reversed(children_first(children)):
            if name in ungrouped:
                group = reachable([name], lambda used: ungrouped.intersection(self._users[used]))
                ungrouped.difference_update(group)
                groups.append(group)
        return groups[::-1]


def _uses(rule: Rule, symbols: set[str]) -> bool:
    return any(part.symbol in symbols for part in rule.parts)
