"""What is particular to JSGF in lowering a grammar."""

from collections.abc import Iterable, Sequence

import attrs

from decoder.grammar.builder import Parts, RuleSet
from decoder.grammar.formats.expansions import (
    Choice,
    Expansion,
    Reference,
    Repeat,
    Rule,
    Tag,
    leaves,
    phrase_of,
)
from decoder.grammar.formats.jsgf.library import define_from_library, grammar_in_library
from decoder.grammar.formats.jsgf.names import Names
from decoder.grammar.formats.jsgf.syntax import JsgfFile, RuleName, parse_jsgf
from decoder.grammar.formats.lowering import Lowering
from decoder.grammar.libraries import LibraryGrammar, only_language
from decoder.grammar.rules import Part, Words
from decoder.grammar.source import Source


def read_jsgf(source: Source, start: str | None = None) -> RuleSet:
    """The sentences of the rule `start`, or else of all public rules of this file."""
    name = None if start is None else start.strip("<>").rpartition(".")[2]
    return _JsgfLowering(parse_jsgf(source)).run(name)


class _JsgfLowering(Lowering[JsgfFile]):
    written = "<{}>"
    no_sentence = (
        "has no finite sentence: every alternative leads to <VOID> or to a rule that contains "
        "itself. Give that rule an alternative that does not."
    )
    token_type = None

    def __init__(self, main: JsgfFile) -> None:
        super().__init__(main)
        self._names = Names(main)
        self._library_names: dict[str, str] = {}  # by symbol
        self._from_library: set[LibraryGrammar] = set()

    def nothing_to_start_from(self) -> Exception:
        offset = min((rule.offset for rule in self.main.rules.values()), default=0)
        message = "there is no public rule. Add one, such as: public <greeting> = hello;"
        return self.main.source.error(offset, message)

    def slot(self, name: str) -> str | None:
        return None if name.startswith("_") else name

    def bodies(self, rule: Rule, file: JsgfFile) -> Iterable[tuple[Parts, float]]:
        assert isinstance(rule.body, Choice)
        return self.alternatives(rule.body, file)

    def tag(self, tag: Tag, file: JsgfFile) -> Parts:
        return self.builder.tag(tag.text)

    def reference(self, reference: Reference, file: JsgfFile) -> Parts:
        assert isinstance(reference, RuleName)
        target = self._names.resolve(file, reference)
        if grammar := grammar_in_library(target.file):
            self._from_library.add(grammar)
            full_name = f"{target.file.name}.{target.rule}"
            self._library_names[f"<{full_name}>"] = full_name
            return (Part(f"<{full_name}>"),)
        return (self.rule(target),)

    def repeat(self, parts: Parts, repeat: Repeat) -> Parts:
        if repeat.most is None:
            parts = self.builder.one_or_more(parts)
        return parts if repeat.least else self.builder.optional(parts)

    def long_list(self, alternatives: Sequence[Expansion], file: JsgfFile) -> Parts:
        tags: dict[Words, tuple[str, ...]] = {}
        for each in alternatives:
            own = tuple(leaf.text for leaf in leaves(each) if isinstance(leaf, Tag))
            tags.setdefault(phrase_of(each), own)
        return self.builder.tagged_list(tags)

    def build(self, unused: Sequence[str]) -> RuleSet:
        if not self._library_names:
            return self.builder.build(unused)
        slots = {target.rule for target in self.parts}
        converters = define_from_library(self.builder, self._library_names, slots)
        language = only_language(self._from_library)
        return attrs.evolve(self.builder.build(unused), converters=converters, language=language)
