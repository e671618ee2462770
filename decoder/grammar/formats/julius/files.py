"""Finding and decoding the two files of a Julius grammar, and splitting them into lines."""

import re
from collections.abc import Iterator
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar.formats.interface import GrammarFile
from decoder.grammar.source import Source
from decoder.support.text import decode_japanese

RULES_SUFFIX = ".grammar"
WORDS_SUFFIX = ".voca"
NAME = re.compile(r"[\w-]+")  # of a rule or a category

_CONTENT = {RULES_SUFFIX: "rules", WORDS_SUFFIX: "words"}


def read_pair(file: GrammarFile) -> tuple[Source, Source]:
    """The rules and the words, given the file of either."""
    named = file.decoded(_decode)
    if file.path.suffix.lower() == RULES_SUFFIX:
        return named, _read_beside(file.path, WORDS_SUFFIX)
    return _read_beside(file.path, RULES_SUFFIX), named


def statements(source: Source) -> Iterator[tuple[int, int, str]]:
    """The number, offset and text of each line that holds more than blanks and a comment."""
    offset = 0
    for number, line in enumerate(source.text.split("\n"), start=1):
        if text := line.partition("#")[0].strip():
            yield number, offset + line.index(text), text
        offset += len(line) + 1


def _decode(data: bytes, path: Path) -> str:
    return decode_japanese(data, path, GrammarError)


def _read_beside(path: Path, suffix: str) -> Source:
    return GrammarFile.read(_beside(path, suffix)).decoded(_decode)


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
