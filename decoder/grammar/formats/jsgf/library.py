"""The library, which is written for lark, as JSGF grammars see it: `<decoder.numbers.number>`."""

import functools
from collections.abc import Collection, Mapping

from decoder.grammar.builder import RuleBuilder
from decoder.grammar.formats.expansions import Rule, Series
from decoder.grammar.formats.jsgf.syntax import JsgfFile
from decoder.grammar.formats.lark.reader import add_lark_rules
from decoder.grammar.libraries import LibraryGrammar, library_grammar
from decoder.grammar.source import Source
from decoder.languages.library import Converter


@functools.cache
def library_file(full_name: str) -> JsgfFile | None:
    """A file for a grammar of the library, which lists its rules and leaves them empty."""
    grammar = library_grammar(full_name.split("."))
    if grammar is None or grammar.name not in grammar.library.rules:
        return None
    empty = Rule(Series(()), is_public=True, offset=0)
    rules = dict.fromkeys(grammar.library.rules[grammar.name], empty)
    return JsgfFile(source=Source(full_name, ""), name=full_name, imports=(), rules=rules)


def grammar_in_library(file: JsgfFile) -> LibraryGrammar | None:
    return library_grammar(file.name.split(".")) if file is library_file(file.name) else None


def define_from_library(
    builder: RuleBuilder, full_names: Mapping[str, str], taken_slots: Collection[str]
) -> Mapping[str, Converter]:
    """Define each symbol of `full_names` as that rule of the library, and give the converters.

    Converters go by slot, so a rule whose name is taken becomes `numbers_number` and so on.
    """
    slots: dict[str, str] = {}
    lines = []
    for symbol, full_name in full_names.items():
        *_, stem, slot = full_name.split(".")
        while slot in taken_slots or slot in slots.values():
            slot = f"{stem}_{slot}"
        slots[symbol] = slot
        lines.append(f"%import {full_name} -> {slot}")
    return add_lark_rules(Source("<library>", "\n".join(lines)), builder, slots)
