"""The W3C's Speech Recognition Grammar Specification 1.0, in its XML and ABNF forms."""

import re

from decoder.grammar.builder import RuleSet
from decoder.grammar.formats.interface import Evidence, Format, GrammarFile
from decoder.grammar.formats.srgs.files import decode_grammar
from decoder.grammar.formats.srgs.reader import read_srgs
from decoder.grammar.source import Source

_SIGN = re.compile(r"\s*(#ABNF\b|<(?s:.*?)(?<=[<:])grammar\s+[\w:.-]+\s*=)")


def _sniff(text: str) -> Evidence:
    return Evidence.CERTAIN if _SIGN.match(text) else Evidence.NONE


def _read_file(file: GrammarFile, start: str | None) -> RuleSet:
    return read_srgs(file.decoded(decode_grammar), start)


def _read_text(source: Source, start: str | None) -> RuleSet:
    """A string in a program often begins with a new line, which a file may not."""
    return read_srgs(Source(source.name, source.text.lstrip()), start)


FORMAT = Format(
    name="srgs",
    suffixes=(".grxml", ".srgs", ".abnf", ".xml", ".gram"),
    sniff=_sniff,
    read_file=_read_file,
    read_text=_read_text,
)
