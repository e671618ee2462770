"""PocketSphinx's finite-state grammars."""

import re

from decoder.grammar.builder import RuleSet
from decoder.grammar.formats.fsg.reader import read_fsg
from decoder.grammar.formats.interface import Evidence, Format, GrammarFile

_SIGN = re.compile(r"^[ \t]*FSG_BEGIN\b", re.MULTILINE)


def _sniff(text: str) -> Evidence:
    return Evidence.CERTAIN if _SIGN.search(text) else Evidence.NONE


def _read_file(file: GrammarFile, start: str | None) -> RuleSet:
    return read_fsg(file.decoded(), start)


FORMAT = Format(
    name="fsg", suffixes=(".fsg",), sniff=_sniff, read_file=_read_file, read_text=read_fsg
)
