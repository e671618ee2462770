"""What a grammar is made of, for the modules that work on its rules."""

from collections.abc import Mapping
from functools import cached_property

import attrs

from decoder.grammar.analysis import useful_rules
from decoder.grammar.builder import RuleSet
from decoder.grammar.rules import Rule
from decoder.grammar.table import Table
from decoder.grammar.wordset import WordSet


@attrs.frozen(eq=False)
class Contents:
    """The rules as they were read, with the declared categories as they are now filled."""

    rule_set: RuleSet
    filled: Mapping[str, WordSet] = attrs.field(factory=dict)

    @cached_property
    def categories(self) -> Mapping[str, WordSet]:
        """The categories that hold any words. The order of filling leaves no trace."""
        return {**self.rule_set.categories, **dict(sorted(self.filled.items()))}

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The plain rules that occur in some sentence."""
        return tuple(useful_rules(self.rule_set.rules, self.categories))

    @property
    def unfilled(self) -> list[str]:
        """The empty declared categories that some sentence would use."""
        settled = {*self.filled, *self.rule_set.may_stay_empty}
        empty = [name for name in self.rule_set.declared if name not in settled]
        used = {part.symbol for rule in self.rule_set.rules for part in rule.parts} if empty else ()
        return [name for name in empty if name in used]

    @cached_property
    def table(self) -> Table:
        return self.rule_set.table(frozenset(self.filled))
