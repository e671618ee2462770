"""Finding and decoding the two files of a Julius grammar, and splitting them into lines."""

import re
from collections.abc import Iterator
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar.source import Source, read_grammar_bytes
from decoder.support.text import decode_japanese

RULES_SUFFIX = ".grammar"
WORDS_SUFFIX = ".voca"
NAME = re.compile(r"[\w-]+")  # of a rule or a category

_CONTENT = {RULES_SUFFIX: "rules", WORDS_SUFFIX: "words"}


def read_pair(path: Path) -> tuple[Source, Source]:
    """The rules and the words, given the path of either."""
    named = _read(path)
    if path.suffix.lower() == RULES_SUFFIX:
        return named, _read(_beside(path, WORDS_SUFFIX))
    return _read(_beside(path, RULES_SUFFIX)), named


def statements(source: Source) -> Iterator[tuple[int, int, str]]:
    """The number, offset and text of each line that holds more than blanks and a comment."""
    offset = 0
    for number, line in enumerate(source.text.split("\n"), start=1):
        if text := line.partition("#")[0].strip():
            yield number, offset + line.index(text), text
        offset += len(line) + 1


def _read(path: Path) -> Source:
    return Source(str(path), decode_japanese(read_grammar_bytes(path), path, GrammarError))


def _beside(path: Path, suffix: str) -> Path:
    expected = path.with_suffix(suffix)
    if expected.exists():
        return expected
    for neighbour in sorted(path.parent.glob("*")):
        if neighbour.name.lower() == expected.name.lower():
            return neighbour
    raise GrammarError(
        f"{path}: a Julius grammar has its {_CONTENT[suffix]} in {expected.name}, which is "
        "missing. Put that file in the same folder."
    )
