"""What a format declares about itself, and what its sniffer and its reader are given."""

import enum
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import attrs

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleSet
from decoder.grammar.source import Source, read_grammar_bytes
from decoder.support.text import decode_text


def _decode_by_detection(data: bytes, path: Path) -> str:
    return decode_text(data, path, GrammarError)


@attrs.frozen
class GrammarFile:
    """A grammar as it is stored. Its reader chooses how to decode it."""

    path: Path
    data: bytes = attrs.field(repr=False)

    @classmethod
    def read(cls, path: Path) -> "GrammarFile":
        return cls(path=path, data=read_grammar_bytes(path))

    def decoded(self, decode: Callable[[bytes, Path], str] = _decode_by_detection) -> Source:
        return Source(str(self.path), decode(self.data, self.path))

    @cached_property
    def rough_text(self) -> str:
        """Text that is good enough to sniff, even in an encoding that only one reader knows."""
        try:
            return self.decoded().text
        except GrammarError:
            return self.data.decode("ascii", errors="ignore")


def reading_as_text(
    read_text: Callable[[Source, str | None], RuleSet],
) -> Callable[[GrammarFile, str | None], RuleSet]:
    """The reader of files for a format that names no encoding of its own."""
    return lambda file, start: read_text(file.decoded(), start)


class Evidence(enum.IntEnum):
    """How strongly a text points to a format."""

    NONE = enum.auto()
    POSSIBLE = enum.auto()  # it could be read so, if no other format fits
    LIKELY = enum.auto()  # it looks so, but might be a plain sentence
    CLEAR = enum.auto()  # it has a line that nobody would write as a sentence
    CERTAIN = enum.auto()  # it has a header or a keyword that no other format has


@attrs.frozen(kw_only=True)
class Format:
    """One way to write a grammar. Each reader also takes the name of the start rule, or None."""

    name: str
    suffixes: tuple[str, ...]  # in lower case, the most telling first; formats may share one
    sniff: Callable[[str], Evidence]
    read_file: Callable[[GrammarFile, str | None], RuleSet]
    read_text: Callable[[Source, str | None], RuleSet] | None = None  # None if it needs files
    # Those of its suffixes that give way when the content clearly shows another format.
    weak_suffixes: tuple[str, ...] = ()
    # For a format that can read any text: what its suffix means. A file that is clearly in
    # another format is then refused in these words, because the reader would see no fault.
    suffix_meaning: str | None = None
