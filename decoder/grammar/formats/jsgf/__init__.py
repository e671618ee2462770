"""The JSpeech Grammar Format."""

import re

from decoder.grammar.builder import RuleSet
from decoder.grammar.formats.interface import Evidence, Format, GrammarFile
from decoder.grammar.formats.jsgf.files import SUFFIXES, decode_grammar
from decoder.grammar.formats.jsgf.reader import read_jsgf

_SIGN = re.compile(r"^[ \t]*(#JSGF\b|public\s*<[^\s<>]+>\s*=)", re.MULTILINE | re.IGNORECASE)


def _sniff(text: str) -> Evidence:
    return Evidence.CERTAIN if _SIGN.search(text) else Evidence.NONE


def _read_file(file: GrammarFile, start: str | None) -> RuleSet:
    return read_jsgf(file.decoded(decode_grammar), start)


FORMAT = Format(
    name="jsgf", suffixes=SUFFIXES, sniff=_sniff, read_file=_read_file, read_text=read_jsgf
)
