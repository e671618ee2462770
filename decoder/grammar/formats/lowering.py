"""Lowering JSGF or SRGS to plain rules over words. Each format fills in its differences."""

import abc
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import ClassVar, Generic, NamedTuple, Protocol, TypeVar

import attrs

from decoder.grammar.builder import Parts, RuleBuilder, RuleSet
from decoder.grammar.formats.expansions import (
    NULL,
    VOID,
    Choice,
    Expansion,
    Reference,
    Repeat,
    Rule,
    Series,
    Special,
    Tag,
    Token,
    is_plain,
)
from decoder.grammar.notation import NotationError
from decoder.grammar.rules import ANY_WORDS, NEVER, START, Part, Shape
from decoder.grammar.source import Source, suggestion_or_choices

# So many plain alternatives in a row become one category. As rules, their tags would keep
# them from being folded.
_LONG_LIST = 16


class _HasRules(Protocol):
    @property
    def source(self) -> Source: ...

    @property
    def rules(self) -> Mapping[str, Rule]: ...


File = TypeVar("File", bound=_HasRules)


class Target(NamedTuple, Generic[File]):
    """A rule, and the file that defines it."""

    file: File
    rule: str


class Lowering(abc.ABC, Generic[File]):
    written: ClassVar[str]  # how a message writes the name of a rule
    no_sentence: ClassVar[str]  # what is wrong with a rule that derives nothing
    token_type: ClassVar[str | None]  # of the words in a tree, if they appear there

    def __init__(self, main: File) -> None:
        self.main = main
        self.builder = RuleBuilder()
        self.parts: dict[Target[File], Part] = {}
        self._pending: deque[Target[File]] = deque()

    def run(self, start: str | None) -> RuleSet:
        """The sentences of the rule `start`, or else of all public rules of the main file."""
        main, live = self.main, self._live_rules(start)
        for name in live:
            self.builder.add_rule(START, (self.rule(Target(main, name)),), Shape(label=START))
        self._define_pending()
        unused = [name for name in main.rules if Target(main, name) not in self.parts]
        for name in unused:  # They are lowered too, so that a mistyped name in them is reported.
            self.rule(Target(main, name))
        self._define_pending()
        rule_set = self.build(unused)
        if not rule_set.rules:
            message = f"{self.written.format(live[0])} {self.no_sentence}"
            raise main.source.error(main.rules[live[0]].offset, message)
        names = {part.symbol: target.rule for target, part in self.parts.items()}
        endless = tuple(names[symbol] for symbol in rule_set.endless if symbol in names)
        return attrs.evolve(rule_set, endless=endless, every_rule_is_a_slot=True)

    def rule(self, target: Target[File]) -> Part:
        if target not in self.parts:
            symbol = f"<{target.rule} {len(self.parts)}>"  # Two files may use the same name.
            self.parts[target] = Part(symbol, slot=self.slot(target.rule))
            self._pending.append(target)
        return self.parts[target]

    def lower(self, expansion: Expansion, file: File) -> Parts:
        match expansion:
            case Token(words):
                return self.builder.literal(words, self.token_type)
            case Tag():
                return self.tag(expansion, file)
            case Special(name) if name in (NULL, VOID):
                return () if name == NULL else (NEVER,)
            case Special():
                return self.builder.optional((Part(ANY_WORDS, kept=True),))
            case Reference():
                return self.reference(expansion, file)
            case Series(items):
                return tuple(part for item in items for part in self.lower(item, file))
            case Choice():
                return self.builder.choice(list(self.alternatives(expansion, file)))
            case Repeat():
                return self.repeat(self.lower(expansion.item, file), expansion)

    def alternatives(self, choice: Choice, file: File) -> Iterator[tuple[Parts, float]]:
        pairs = zip(choice.alternatives, choice.log_weights, strict=True)
        for (are_plain, weight), run in groupby(pairs, lambda pair: (is_plain(pair[0]), pair[1])):
            alternatives = [alternative for alternative, _ in run]
            if are_plain and len(alternatives) >= _LONG_LIST:
                yield self.long_list(alternatives, file), weight
            else:
                yield from ((self.lower(each, file), weight) for each in alternatives)

    def bodies(self, rule: Rule, file: File) -> Iterable[tuple[Parts, float]]:
        """The plain rules that stand for this one, with their log weights."""
        return [(self.lower(rule.body, file), 0.0)]

    def slot(self, name: str) -> str | None:
        return name

    @abc.abstractmethod
    def nothing_to_start_from(self) -> Exception: ...

    @abc.abstractmethod
    def tag(self, tag: Tag, file: File) -> Parts: ...

    @abc.abstractmethod
    def reference(self, reference: Reference, file: File) -> Parts: ...

    @abc.abstractmethod
    def repeat(self, parts: Parts, repeat: Repeat) -> Parts: ...

    @abc.abstractmethod
    def long_list(self, alternatives: Sequence[Expansion], file: File) -> Parts: ...

    @abc.abstractmethod
    def build(self, unused: Sequence[str]) -> RuleSet:
        """Add what the rules took from the library, and finish."""

    def _live_rules(self, start: str | None) -> list[str]:
        rules = self.main.rules
        if start is None:
            if public := [name for name, rule in rules.items() if rule.is_public]:
                return public
            raise self.nothing_to_start_from()
        if start not in rules:
            name, fix = self.written.format(start), suggestion_or_choices(start, rules)
            raise self.main.source.error(0, f"there is no rule {name} to start from. {fix}")
        return [start]

    def _define_pending(self) -> None:
        while self._pending:
            target = self._pending.popleft()
            part, rule = self.parts[target], target.file.rules[target.rule]
            try:
                for parts, log_weight in self.bodies(rule, target.file):
                    self.builder.add_rule(part.symbol, parts, Shape(label=part.slot), log_weight)
            except NotationError as error:
                raise target.file.source.error(rule.offset, str(error)) from None
