"""What is particular to SRGS in lowering a grammar."""

import logging
from collections.abc import Sequence

import attrs

from decoder.grammar.builder import Parts, RuleSet
from decoder.grammar.formats.expansions import (
    NULL,
    Expansion,
    Reference,
    Repeat,
    Special,
    Tag,
    leaves,
    phrase_of,
)
from decoder.grammar.formats.lark.reader import add_lark_rules
from decoder.grammar.formats.lowering import Lowering
from decoder.grammar.formats.srgs import script, syntax
from decoder.grammar.formats.srgs.builtins import builtin_at
from decoder.grammar.formats.srgs.files import Documents, read_document
from decoder.grammar.formats.srgs.meaning import TOKEN, Action, Interpreter
from decoder.grammar.formats.srgs.syntax import Document, Uri
from decoder.grammar.notation import NotationError
from decoder.grammar.rules import ANY_WORDS, WILDCARD, Part, Shape, Words
from decoder.grammar.source import Source

_KEYS_ARE_NOT_HEARD = (
    "this is a DTMF grammar, whose tokens are keys of a telephone and not speech. "
    "`decoder parse` takes them as text."
)


def read_srgs(source: Source, start: str | None = None) -> RuleSet:
    """The sentences of the rule `start`, or else of the root, or else of all public rules."""
    main = read_document(source)
    return _SrgsLowering(main).run(main.header.get("root") if start is None else start.lstrip("$#"))


class _SrgsLowering(Lowering[Document]):
    written = "{}"
    no_sentence = "has no sentence: every alternative leads to VOID or to itself."
    token_type = TOKEN

    def __init__(self, main: Document) -> None:
        super().__init__(main)
        self._documents = Documents(main)
        self._marks = Interpreter()
        self._library_rules: dict[str, None] = {}
        self._unread_tags: list[tuple[Document, Tag]] = []
        self.builder.add_category(ANY_WORDS, [(WILDCARD,)])

    def nothing_to_start_from(self) -> Exception:
        return self.main.source.error(0, "there is no root and no public rule. Declare one.")

    def tag(self, tag: Tag, file: Document) -> Parts:
        symbol = f"(action {len(self._marks.actions)})"
        self._marks.actions[symbol] = self._action(tag, file)
        self.builder.add_rule(symbol, (), Shape(label=symbol))
        return (Part(symbol),)

    def reference(self, reference: Reference, file: Document) -> Parts:
        assert isinstance(reference, Uri)
        if reference.uri.startswith("builtin:"):
            return self._builtin(reference, file)
        return (self.rule(self._documents.resolve(file, reference)),)

    def repeat(self, parts: Parts, repeat: Repeat) -> Parts:
        if repeat.most != 0 and _is_silent(repeat.item):
            return parts  # Any number of tags and NULLs counts as one.
        return self._repeated(parts, repeat.least, repeat.most, repeat.log_weights)

    def long_list(self, alternatives: Sequence[Expansion], file: Document) -> Parts:
        listed: dict[Words, Sequence[Words | Action]] = {}
        for alternative in alternatives:
            items = [
                self._action(leaf, file) if isinstance(leaf, Tag) else phrase_of(leaf)
                for leaf in leaves(alternative)
            ]
            listed.setdefault(phrase_of(alternative), items)
        name = f"(phrases {len(self._marks.lists)})"
        self._marks.lists[name] = listed
        self.builder.add_category(name, list(listed))
        return (Part(name, kept=True),)

    def build(self, unused: Sequence[str]) -> RuleSet:
        self._import_library()
        self._warn_of_unread_tags()
        is_dtmf = self.main.mode == syntax.DTMF
        return attrs.evolve(
            self.builder.build(unused),
            interpret=self._marks,
            language=None if is_dtmf else self.main.header["language"],
            why_inaudible=_KEYS_ARE_NOT_HEARD if is_dtmf else None,
        )

    def _repeated(
        self, parts: Parts, least: int, most: int | None, log_weights: tuple[float, float]
    ) -> Parts:
        if most is not None:
            return self.builder.repeat(parts, least, most, log_weights)
        more = self.builder.one_or_more(parts, log_weights[0])
        return self.builder.repeat(parts, least, least) + self.builder.optional(more)

    def _action(self, tag: Tag, document: Document) -> Action:
        tag_format = document.header.get("tag-format")
        if tag_format == syntax.LITERALS:
            return Action(tag.text, script.assigning(tag.text.strip()))
        understood = script.read_script(tag.text) if tag_format == syntax.SCRIPTS else None
        if understood is None:
            self._unread_tags.append((document, tag))
            if tag_format == syntax.SCRIPTS:  # it may have set `out` to anything
                understood = script.assigning(None)
        return Action(tag.text, understood)

    def _builtin(self, reference: Uri, document: Document) -> Parts:
        try:
            builtin = builtin_at(reference.uri, document.header.get("language", "en"))
        except NotationError as error:
            raise document.source.error(reference.offset, str(error)) from None
        symbol = f"({reference.uri})"
        if symbol not in self._marks.builtins:
            self._marks.builtins[symbol] = builtin
            self._library_rules[builtin.library_rule] = None
            parts = self._repeated(
                (Part(builtin.library_rule),), builtin.least, builtin.most, (0, 0)
            )
            self.builder.add_rule(symbol, parts, Shape(label=symbol))
        return (Part(symbol, slot=symbol),)

    def _import_library(self) -> None:
        if self._library_rules:
            imports = "\n".join(f"%import {name}" for name in self._library_rules)
            rules = {name: name.rpartition(".")[2] for name in self._library_rules}
            add_lark_rules(Source("<library>", imports), self.builder, rules)

    def _warn_of_unread_tags(self) -> None:
        in_headers = [(self.main, tag) for tag in self.main.header_tags]
        if unread := in_headers + self._unread_tags:
            document, tag = unread[0]
            message = (
                f"this tag gives no value, and stays text in `tags` ({len(unread):,} in all). "
                "Values come from the tag-format semantics/1.0-literals, and from plain "
                "assignments to `out` in semantics/1.0."
            )
            logging.getLogger("decoder").warning(document.source.pointing(tag.offset, message))


def _is_silent(expansion: Expansion) -> bool:
    others = (leaf for leaf in leaves(expansion) if not isinstance(leaf, Tag))
    return all(isinstance(leaf, Special) and leaf.name == NULL for leaf in others)
