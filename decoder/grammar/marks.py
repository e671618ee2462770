"""Warning of marks from another syntax, which a reader would take for words."""

import logging
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from decoder.grammar.source import Source


class Mark(NamedTuple):
    pattern: str
    meaning: str  # what the author is likely to have meant


BRACKETS = Mark(r"\[[^\[\]\n]+\]", "optional words")
CHOICE = Mark(r"[^\s|]+ ?\| ?[^\s|]+", "a choice")
REFERENCE = Mark(r"<[\w.]+>|\{[\w.:]+\}|\$[^\W\d]\w+", "a rule or a slot")
QUESTION_MARK = Mark(r"\S+\?$", "an optional word")
SUBSTITUTION = Mark(r"(?<!\S)(?:[^\W\d][\w']*)?:[\w.-]+", "Rhasspy's word:value")
COMMENT = Mark(r"(?<=\S)[ \t]+(?:#|//)[ \t]*[^\W\d].*", "a comment")
HASH = Mark(r"^#.*", "a comment")
NUMBERING = Mark(r"^(?:\d+[.)]|[-*\N{BULLET}])[ \t]", "a list's numbering")

IN_LINES = (BRACKETS, CHOICE, REFERENCE, SUBSTITUTION, COMMENT, NUMBERING)

_ONLY_WORDS = re.compile(r"[\w' ]*")


def warn_of_marks(
    source: Source, texts: Iterable[tuple[int, str]], marks: Sequence[Mark], fix: str
) -> None:
    """Once for each kind. Each of the texts is to be said, and comes with its offset."""
    suspects = [(offset, text) for offset, text in texts if not _ONLY_WORDS.fullmatch(text)]
    for mark in marks:
        search = re.compile(mark.pattern).search
        found = [(offset, match) for offset, text in suspects if (match := search(text[:1000]))]
        if found:
            offset, match = found[0]
            others = f" This is the first of {len(found):,}." if found[1:] else ""
            message = (
                f"{match[0].strip()!r} looks like {mark.meaning}, but here it must be said. "
                f"{fix}{others}"
            )
            logging.getLogger("decoder").warning(source.pointing(offset + match.start(), message))
