"""PocketSphinx's finite-state grammars."""

import re

from decoder.grammar.formats.fsg.reader import read_fsg
from decoder.grammar.formats.interface import Evidence, Format, reading_as_text

_SIGN = re.compile(r"^[ \t]*FSG_BEGIN\b", re.MULTILINE)


def _sniff(text: str) -> Evidence:
    return Evidence.CERTAIN if _SIGN.search(text) else Evidence.NONE


FORMAT = Format(
    name="fsg",
    suffixes=(".fsg",),
    sniff=_sniff,
    read_file=reading_as_text(read_fsg),
    read_text=read_fsg,
)
