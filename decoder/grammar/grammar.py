"""The one grammar type, whatever format it was read from."""

import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

import attrs

from decoder.errors import GrammarError, OptionError
from decoder.grammar.arguments import check_name, check_text, checked_path, checked_sentences
from decoder.grammar.chart import best_derivation
from decoder.grammar.contents import Contents
from decoder.grammar.formats.registry import read_file, read_source, read_with_sentences
from decoder.grammar.formats.sentences import rules_of_sentences
from decoder.grammar.marks import IN_LINES, warn_of_marks
from decoder.grammar.rules import with_suffix
from decoder.grammar.source import Source, suggestion
from decoder.grammar.tree import Parse, build_parse
from decoder.grammar.wordset import build_trie
from decoder.support.paths import FilePath


@attrs.frozen(eq=False)
class Grammar:
    """The sentences that can be said. Make one with `from_file` or `from_text`."""

    source: str  # the name of the file, for messages
    _contents: Contents = attrs.field(repr=False)

    @classmethod
    def from_file(cls, path: FilePath, start: str | None = None) -> "Grammar":
        """Read any format, as the suffix or else the content shows, or a `builtin:` grammar.

        `start` names the rule that is a sentence, in place of lark's `start` or the public
        rules of JSGF. Imports are looked for from the file's folder.
        """
        name = checked_path(path)
        check_name("start", start, example="order")
        return cls(name, Contents(read_file(Path(name), start)))

    @classmethod
    def from_text(
        cls, text: str, start: str | None = None, *, format: str | None = None
    ) -> "Grammar":
        """As `from_file`, with imports from the working folder.

        `format` is a name such as "lark", "jsgf" or "text". By default the content decides.
        """
        check_text(text)
        check_name("start", start, example="order")
        check_name("format", format, example="lark")
        source = Source("<text>", text.removeprefix("\N{BYTE ORDER MARK}"))
        return cls(source.name, Contents(read_source(source, format, start)))

    @cached_property
    def words(self) -> tuple[str, ...]:
        """Every word, in the author's spelling, sorted."""
        categories = self._contents.categories.values()
        return tuple(sorted({word for category in categories for word in category.all_words()}))

    @property
    def declared(self) -> tuple[str, ...]:
        """The names of the `%declare`d categories, which `with_phrases` fills."""
        rule_set = self._contents.rule_set
        return tuple(name for name in rule_set.declared if name not in rule_set.suffixed)

    def with_phrases(self, name: str, phrases: Iterable[str | tuple[str, ...]]) -> "Grammar":
        """A grammar whose declared category `name` holds just these texts or tuples of words."""
        if name not in self.declared:
            fix = suggestion(name, self.declared) or f"Add `%declare {name}` to the grammar."
            raise GrammarError(f"{self.source}: {name} is not a declared category. {fix}")
        if isinstance(phrases, str):
            raise GrammarError(
                f"{self.source}: the phrases of {name} must be a list. Write [{phrases!r}]."
            )
        split_phrases = (tuple(each.split()) if isinstance(each, str) else each for each in phrases)
        entries = list(filter(None, split_phrases))
        filled = {**self._contents.filled, name: build_trie(name, entries)}
        for other, (stem, suffix) in self._contents.rule_set.suffixed.items():
            if stem == name:
                filled[other] = build_trie(other, (with_suffix(each, suffix) for each in entries))
        filled = {each: category for each, category in filled.items() if category.words}
        return Grammar(self.source, Contents(self._contents.rule_set, filled))

    def parse(self, words: Sequence[str] | str) -> Parse | None:
        """The best parse of a sentence, or None if it is not in the grammar."""
        if isinstance(words, str):
            words = words.split()
        parse, interpret = self._derived(words), self._contents.rule_set.interpret
        return parse if interpret is None else interpret(words, parse, self._contents.filled)

    def _derived(self, words: Sequence[str]) -> Parse | None:
        table, rule_set = self._contents.table, self._contents.rule_set
        derivation = best_derivation(table, self._contents.categories, words)
        if derivation is None:
            return None
        parse = build_parse(derivation, words, table, rule_set.token_types, rule_set.tags)
        return attrs.evolve(parse, words=tuple(words), converters=rule_set.converters)


def grammar_of(grammar: Grammar | FilePath | Iterable[str], start: str | None = None) -> Grammar:
    """The grammar that a caller means by a `Grammar`, the path of a file, or some sentences."""
    if isinstance(grammar, Grammar):
        if start is not None:
            raise OptionError("A Grammar has its start already. Pass start= where it is read.")
        return grammar
    if isinstance(grammar, str | os.PathLike):
        return Grammar.from_file(grammar, start)
    sentences = checked_sentences(grammar)
    if start is not None:
        raise OptionError("A list of sentences has no rules to start from. Leave out start=.")
    source = Source("<sentences>", "\n".join(sentences))
    warn_of_marks(source, source.lines(), IN_LINES, "Remove it, or write a grammar with rules.")
    return Grammar(source.name, Contents(rules_of_sentences(source.name, sentences)))


def grammar_with_sentences(path: Path, start: str | None, sentences: Sequence[Path]) -> Grammar:
    """It works as `Grammar.from_file` does, with more of Home Assistant's sentences."""
    if not sentences:
        return Grammar.from_file(path, start)
    return Grammar(str(path), Contents(read_with_sentences(path, start, sentences)))


def contents_of(grammar: Grammar) -> Contents:
    """The inside of a grammar, which is no part of the public interface."""
    return grammar._contents
