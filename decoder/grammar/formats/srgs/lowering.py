"""Lowering an SRGS grammar to plain rules over words."""

import logging
import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby

import attrs

from decoder.grammar.builder import Parts, RuleBuilder, RuleSet
from decoder.grammar.formats.lark.reader import add_lark_rules
from decoder.grammar.formats.srgs import script, syntax
from decoder.grammar.formats.srgs.builtins import builtin_at
from decoder.grammar.formats.srgs.files import Documents, Target, read_document
from decoder.grammar.formats.srgs.meaning import TOKEN, Action, Interpreter
from decoder.grammar.formats.srgs.syntax import Document, Expansion
from decoder.grammar.notation import NotationError
from decoder.grammar.rules import ANY_WORDS, NEVER, START, WILDCARD, Part, Shape, Words
from decoder.grammar.source import Source, suggestion_or_choices

_LONG_LIST = 16  # so many plain alternatives in a row become one category
_LEAST_ODDS = 1e-6  # weights and probabilities guide the search, but never forbid a sentence
_KEYS_ARE_NOT_HEARD = (
    "this is a DTMF grammar, whose tokens are keys of a telephone and not speech. "
    "`decoder parse` takes them as text."
)


def read_srgs(source: Source, start: str | None = None) -> RuleSet:
    """The sentences of the rule `start`, or else of the root, or else of all public rules."""
    main = read_document(source)
    live = _live_rules(main, start)
    rule_set = _Lowering(main).run(live)
    if not rule_set.rules:
        message = f"{live[0]} has no sentence: every alternative leads to VOID or to itself."
        raise source.error(main.rules[live[0]].offset, message)
    return rule_set


def _live_rules(main: Document, start: str | None) -> list[str]:
    name = main.header.get("root") if start is None else start.lstrip("$#")
    if name is None:
        if public := [name for name, rule in main.rules.items() if rule.is_public]:
            return public
        raise main.source.error(0, "there is no root and no public rule. Declare one.")
    if name not in main.rules:
        fix = suggestion_or_choices(name, main.rules)
        raise main.source.error(0, f"there is no rule {name} to start from. {fix}")
    return [name]


class _Lowering:
    def __init__(self, main: Document) -> None:
        self._main = main
        self._documents = Documents(main)
        self._builder = RuleBuilder()
        self._marks = Interpreter()
        self._parts: dict[Target, Part] = {}
        self._pending: deque[Target] = deque()
        self._library_rules: dict[str, None] = {}
        self._unread_tags: list[tuple[Document, syntax.Tag]] = []
        self._builder.add_category(ANY_WORDS, [(WILDCARD,)])

    def run(self, live: Sequence[str]) -> RuleSet:
        for name in live:
            part = self._rule(Target(self._main, name))
            self._builder.add_rule(START, (part,), Shape(label=START))
        self._define_pending()
        unused = [name for name in self._main.rules if Target(self._main, name) not in self._parts]
        for name in unused:  # a fault in them makes the grammar illegal too
            self._rule(Target(self._main, name))
        self._define_pending()
        self._import_library()
        self._warn_of_unread_tags()
        rule_set = self._builder.build(unused)
        names = {part.symbol: target.rule for target, part in self._parts.items()}
        is_dtmf = self._main.mode == syntax.DTMF
        return attrs.evolve(
            rule_set,
            endless=tuple(names[symbol] for symbol in rule_set.endless if symbol in names),
            interpret=self._marks,
            every_rule_is_a_slot=True,
            language=None if is_dtmf else self._main.header["language"],
            why_inaudible=_KEYS_ARE_NOT_HEARD if is_dtmf else None,
        )

    def _rule(self, target: Target) -> Part:
        if target not in self._parts:
            self._parts[target] = Part(f"${target.rule} {len(self._parts)}", slot=target.rule)
            self._pending.append(target)
        return self._parts[target]

    def _define_pending(self) -> None:
        while self._pending:
            document, name = target = self._pending.popleft()
            rule = document.rules[name]
            try:
                parts = self._lower(rule.body, document)
                self._builder.add_rule(self._parts[target].symbol, parts, Shape(label=name))
            except NotationError as error:
                raise document.source.error(rule.offset, str(error)) from None

    def _lower(self, expansion: Expansion, document: Document) -> Parts:
        match expansion:
            case syntax.Token(words):
                return self._builder.literal(words, TOKEN)
            case syntax.Tag():
                return self._tag(self._action(expansion, document))
            case syntax.Special(name):
                garbage = self._builder.optional((Part(ANY_WORDS, kept=True),))
                return {syntax.NULL: (), syntax.VOID: (NEVER,), syntax.GARBAGE: garbage}[name]
            case syntax.Reference(uri) if uri.startswith("builtin:"):
                return self._builtin(expansion, document)
            case syntax.Reference():
                return (self._rule(self._documents.resolve(document, expansion)),)
            case syntax.Series(items):
                return tuple(part for item in items for part in self._lower(item, document))
            case syntax.Choice():
                return self._builder.choice(list(self._alternatives(expansion, document)))
        parts = self._lower(expansion.item, document)
        if expansion.most != 0 and _is_silent(expansion.item):
            return parts  # any number of tags and NULLs counts as one
        return self._repeat(parts, expansion.least, expansion.most, expansion.probability)

    def _alternatives(
        self, choice: syntax.Choice, document: Document
    ) -> Iterator[tuple[Parts, float]]:
        pairs = zip(choice.alternatives, _log_odds(choice.weights), strict=True)
        for (is_plain, weight), run in groupby(pairs, lambda pair: (_is_plain(pair[0]), pair[1])):
            alternatives = [alternative for alternative, _ in run]
            if is_plain and len(alternatives) >= _LONG_LIST:
                yield self._list(alternatives, document), weight
            else:
                yield from ((self._lower(each, document), weight) for each in alternatives)

    def _list(self, alternatives: Sequence[Expansion], document: Document) -> Parts:
        listed: dict[Words, Sequence[Words | Action]] = {}
        for alternative in alternatives:
            leaves = list(_leaves(alternative))
            tokens = [leaf.words for leaf in leaves if isinstance(leaf, syntax.Token)]
            said = iter(tokens)
            items = [
                self._action(leaf, document) if isinstance(leaf, syntax.Tag) else next(said)
                for leaf in leaves
            ]
            listed.setdefault(tuple(word for words in tokens for word in words), items)
        name = f"(phrases {len(self._marks.lists)})"
        self._marks.lists[name] = listed
        self._builder.add_category(name, list(listed))
        return (Part(name, kept=True),)

    def _repeat(self, parts: Parts, least: int, most: int | None, chance: float | None) -> Parts:
        again, stop = _log_odds((1, 1) if chance is None else (chance, 1 - chance))
        if most is not None:
            return self._builder.repeat(parts, least, most, (again, stop))
        more = self._builder.one_or_more(parts, again)
        return self._builder.repeat(parts, least, least) + self._builder.optional(more)

    def _action(self, tag: syntax.Tag, document: Document) -> Action:
        tag_format = document.header.get("tag-format")
        if tag_format == syntax.LITERALS:
            return Action(tag.text, script.assigning(tag.text.strip()))
        understood = script.read_script(tag.text) if tag_format == syntax.SCRIPTS else None
        if understood is None:
            self._unread_tags.append((document, tag))
            if tag_format == syntax.SCRIPTS:  # it may have set `out` to anything
                understood = script.assigning(None)
        return Action(tag.text, understood)

    def _tag(self, action: Action) -> Parts:
        symbol = f"(action {len(self._marks.actions)})"
        self._marks.actions[symbol] = action
        self._builder.add_rule(symbol, (), Shape(label=symbol))
        return (Part(symbol),)

    def _builtin(self, reference: syntax.Reference, document: Document) -> Parts:
        try:
            builtin = builtin_at(reference.uri, document.header.get("language", "en"))
        except NotationError as error:
            raise document.source.error(reference.offset, str(error)) from None
        symbol = f"({reference.uri})"
        if symbol not in self._marks.builtins:
            self._marks.builtins[symbol] = builtin
            self._library_rules[builtin.library_rule] = None
            parts = self._repeat((Part(builtin.library_rule),), builtin.least, builtin.most, None)
            self._builder.add_rule(symbol, parts, Shape(label=symbol))
        return (Part(symbol, slot=symbol),)

    def _import_library(self) -> None:
        if self._library_rules:
            imports = "\n".join(f"%import {name}" for name in self._library_rules)
            rules = {name: name.rpartition(".")[2] for name in self._library_rules}
            add_lark_rules(Source("<library>", imports), self._builder, rules)

    def _warn_of_unread_tags(self) -> None:
        in_headers = [(self._main, tag) for tag in self._main.header_tags]
        if unread := in_headers + self._unread_tags:
            document, tag = unread[0]
            message = (
                f"this tag gives no value, and stays text in `tags` ({len(unread):,} in all). "
                "Values come from the tag-format semantics/1.0-literals, and from plain "
                "assignments to `out` in semantics/1.0."
            )
            logging.getLogger("decoder").warning(document.source.pointing(tag.offset, message))


def _log_odds(weights: Sequence[float]) -> list[float]:
    """Against the heaviest."""
    heaviest = max(weights) or 1.0
    return [math.log(max(weight / heaviest, _LEAST_ODDS)) for weight in weights]


def _leaves(expansion: Expansion) -> Iterator[Expansion]:
    """Its items, with every bracket opened that offers no choice."""
    match expansion:
        case syntax.Series(items) | syntax.Choice((_,) as items):
            for item in items:
                yield from _leaves(item)
        case _:
            yield expansion


def _is_plain(expansion: Expansion) -> bool:
    kinds = set(map(type, _leaves(expansion)))
    return kinds - {syntax.Tag} == {syntax.Token}


def _is_silent(expansion: Expansion) -> bool:
    others = (leaf for leaf in _leaves(expansion) if not isinstance(leaf, syntax.Tag))
    return all(isinstance(leaf, syntax.Special) and leaf.name == syntax.NULL for leaf in others)
