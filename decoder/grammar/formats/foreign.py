"""Files that are plainly in none of our formats, and must not pass for lists of sentences."""

import re

from decoder.errors import GrammarError
from decoder.grammar.source import Source

_LINES_JUDGED = 50

# What every line matches, and then what the file is and what to do.
_KINDS = {
    r"(-?\d+\s+){4}-?\d+": (
        "a compiled Julius automaton. Give the .grammar and .voca that it was made from."
    ),
}


def refuse_if_foreign(source: Source) -> None:
    lines = [text for _, (_, text) in zip(range(_LINES_JUDGED), source.lines(), strict=False)]
    for pattern, kind in _KINDS.items():
        if len(lines) > 1 and all(re.fullmatch(pattern, line) for line in lines):
            raise GrammarError(f"{source.name}: this is {kind}")
