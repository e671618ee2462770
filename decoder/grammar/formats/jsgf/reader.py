"""Lowering a JSGF grammar to plain rules over words."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby

import attrs

from decoder.grammar.builder import Parts, RuleBuilder, RuleSet
from decoder.grammar.formats.jsgf.library import define_from_library, grammar_in_library
from decoder.grammar.formats.jsgf.names import Names, Target
from decoder.grammar.formats.jsgf.syntax import (
    NULL,
    VOID,
    Alternative,
    Group,
    Item,
    JsgfFile,
    Literal,
    Reference,
    Tag,
    parse_jsgf,
)
from decoder.grammar.libraries import LibraryGrammar, only_language
from decoder.grammar.notation import NotationError
from decoder.grammar.rules import NEVER, START, Part, Shape, Words
from decoder.grammar.source import Source, suggestion_or_choices

# So many plain alternatives in a row become one category. As rules, their tags would keep
# them from being folded.
_LONG_LIST = 16


def read_jsgf(source: Source, start: str | None = None) -> RuleSet:
    """The sentences of the rule `start`, or else of all public rules of this file."""
    main = parse_jsgf(source)
    live = _live_rules(main, start)
    rule_set = _Lowering(main).run(live)
    if not rule_set.rules:
        message = (
            f"<{live[0]}> has no finite sentence: every alternative leads to <VOID> or to a "
            "rule that contains itself. Give that rule an alternative that does not."
        )
        raise source.error(main.rules[live[0]].offset, message)
    return rule_set


def _live_rules(main: JsgfFile, start: str | None) -> list[str]:
    if start is None:
        if not main.public_rules:
            offset = min((definition.offset for definition in main.rules.values()), default=0)
            message = "there is no public rule. Add one, such as: public <greeting> = hello;"
            raise main.source.error(offset, message)
        return main.public_rules
    name = start.strip("<>").rpartition(".")[2]
    if name not in main.rules:
        fix = suggestion_or_choices(name, main.rules)
        raise main.source.error(0, f"there is no rule <{name}> to start from. {fix}")
    return [name]


class _Lowering:
    def __init__(self, main: JsgfFile) -> None:
        self._main = main
        self._names = Names(main)
        self._builder = RuleBuilder()
        self._parts: dict[Target, Part] = {}
        self._pending: deque[Target] = deque()
        self._library_names: dict[str, str] = {}  # by symbol
        self._from_library: set[LibraryGrammar] = set()

    def run(self, live: Sequence[str]) -> RuleSet:
        for name in live:
            part = self._rule(Target(self._main, name))
            self._builder.add_rule(START, (part,), Shape(label=START))
        self._define_pending()
        unused = [name for name in self._main.rules if Target(self._main, name) not in self._parts]
        # Unused rules are lowered too, so that a mistyped name in them is reported.
        for name in unused:
            self._rule(Target(self._main, name))
        self._define_pending()
        if not self._library_names:
            return self._build(unused)
        slots = {target.rule for target in self._parts}
        converters = define_from_library(self._builder, self._library_names, slots)
        language = only_language(self._from_library)
        return attrs.evolve(self._build(unused), converters=converters, language=language)

    def _define_pending(self) -> None:
        while self._pending:
            self._define(self._pending.popleft())

    def _build(self, unused: Sequence[str]) -> RuleSet:
        rule_set = self._builder.build(unused)
        names = {part.symbol: target.rule for target, part in self._parts.items()}
        endless = tuple(names[symbol] for symbol in rule_set.endless if symbol in names)
        return attrs.evolve(rule_set, endless=endless, every_rule_is_a_slot=True)

    def _rule(self, target: Target) -> Part:
        if grammar := grammar_in_library(target.file):
            self._from_library.add(grammar)
            full_name = f"{target.file.name}.{target.rule}"
            self._library_names[f"<{full_name}>"] = full_name
            return Part(f"<{full_name}>")
        if target not in self._parts:
            symbol = f"<{target.rule} {len(self._parts)}>"  # two files may use the same name
            slot = None if target.rule.startswith("_") else target.rule
            self._parts[target] = Part(symbol, slot=slot)
            self._pending.append(target)
        return self._parts[target]

    def _define(self, target: Target) -> None:
        part, definition = self._parts[target], target.file.rules[target.rule]
        try:
            for parts, log_weight in self._alternatives(definition.alternatives, target.file):
                self._builder.add_rule(part.symbol, parts, Shape(label=part.slot), log_weight)
        except NotationError as error:
            raise target.file.source.error(definition.offset, str(error)) from None

    def _alternatives(
        self, alternatives: Sequence[Alternative], file: JsgfFile
    ) -> Iterator[tuple[Parts, float]]:
        runs = groupby(alternatives, lambda each: (_is_plain(each.items), each.log_weight))
        for (is_plain, log_weight), run in runs:
            sequences = [alternative.items for alternative in run]
            if is_plain and len(sequences) >= _LONG_LIST:
                yield self._builder.tagged_list(_tags_by_phrase(sequences)), log_weight
            else:
                yield from ((self._sequence(items, file), log_weight) for items in sequences)

    def _sequence(self, items: Sequence[Item], file: JsgfFile) -> Parts:
        return tuple(part for item in items for part in self._item(item, file))

    def _item(self, item: Item, file: JsgfFile) -> Parts:
        match item:
            case Literal(phrase):
                return self._builder.literal(phrase)
            case Tag(text):
                return self._builder.tag(text)
            case Group():
                return self._group(item, file)
            case Reference():
                return self._reference(item, file)

    def _group(self, group: Group, file: JsgfFile) -> Parts:
        parts = self._builder.choice(list(self._alternatives(group.alternatives, file)))
        if group.repeats:
            parts = self._builder.one_or_more(parts)
        return self._builder.optional(parts) if group.is_optional else parts

    def _reference(self, reference: Reference, file: JsgfFile) -> Parts:
        if reference.rule == NULL:
            return ()
        if reference.rule == VOID:
            return (NEVER,)
        return (self._rule(self._names.resolve(file, reference)),)


def _is_plain(items: Sequence[Item]) -> bool:
    """Whether these are some words, and nothing else but tags."""
    return all(isinstance(item, Literal | Tag) for item in items) and bool(_phrase(items))


def _phrase(items: Sequence[Item]) -> Words:
    return tuple(word for item in items if isinstance(item, Literal) for word in item.phrase)


def _tags_by_phrase(sequences: Sequence[Sequence[Item]]) -> dict[Words, tuple[str, ...]]:
    tags: dict[Words, tuple[str, ...]] = {}
    for items in sequences:
        tags.setdefault(_phrase(items), tuple(tag.text for tag in items if isinstance(tag, Tag)))
    return tags
