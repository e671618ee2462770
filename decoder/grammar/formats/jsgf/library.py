"""The library, which is written for lark, as JSGF grammars see it: `<decoder.numbers.number>`."""

import functools
from collections.abc import Collection, Mapping

from decoder.grammar.builder import RuleBuilder
from decoder.grammar.formats.jsgf.syntax import Definition, JsgfFile
from decoder.grammar.formats.lark.reader import add_lark_rules
from decoder.grammar.library import CONVERTERS, Converter
from decoder.grammar.source import Source


@functools.cache
def library_files() -> dict[str, JsgfFile]:
    """By full name, a file for each grammar that lists its rules and leaves them empty."""
    files = {}
    for stem, converters in CONVERTERS.items():
        name = f"decoder.{stem}"
        rules = dict.fromkeys(converters, Definition((), is_public=True, offset=0))
        files[name] = JsgfFile(source=Source(name, ""), name=name, imports=(), rules=rules)
    return files


def define_from_library(
    builder: RuleBuilder, full_names: Mapping[str, str], taken_slots: Collection[str]
) -> Mapping[str, Converter]:
    """Define each symbol of `full_names` as that rule of the library, and give the converters.

    Converters go by slot, so a rule whose name is taken becomes `numbers_number` and so on.
    """
    slots: dict[str, str] = {}
    lines = []
    for symbol, full_name in full_names.items():
        _, stem, slot = full_name.split(".")
        while slot in taken_slots or slot in slots.values():
            slot = f"{stem}_{slot}"
        slots[symbol] = slot
        lines.append(f"%import {full_name} -> {slot}")
    return add_lark_rules(Source("<library>", "\n".join(lines)), builder, slots)
