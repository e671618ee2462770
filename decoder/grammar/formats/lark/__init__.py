"""Lark's grammar language."""

import re

from decoder.grammar.formats.interface import Evidence, Format, reading_as_text
from decoder.grammar.formats.lark.reader import read_lark

_SIGN = re.compile(
    r'^[ \t]*(%(import|declare|ignore)\b|[?!]*\w+[ \t]*:[ \t(\[]*"[^"\n]*"\s*\||start:.*")',
    re.MULTILINE,
)
_FIRST_STATEMENT = re.compile(r"^[ \t]*(?!#|//)(\S.*)", re.MULTILINE)
_DEFINITION = re.compile(r'[?!]*[^\W\d]\w*(\{.*\})?(\.-?\d+)?\s*[:=]|start\s+"')


def _sniff(text: str) -> Evidence:
    if _SIGN.search(text):
        return Evidence.CLEAR
    first = _FIRST_STATEMENT.search(text)
    return Evidence.LIKELY if first and _DEFINITION.match(first[1]) else Evidence.NONE


FORMAT = Format(
    name="lark",
    suffixes=(".lark",),
    sniff=_sniff,
    read_file=reading_as_text(read_lark),
    read_text=read_lark,
)
