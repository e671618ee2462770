"""The text of a grammar file, and errors that point into it."""

import contextlib
import difflib
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextvars import ContextVar
from pathlib import Path

import attrs

from decoder.errors import GrammarError
from decoder.limits import MAX_BRACKET_DEPTH, MAX_GRAMMAR_BYTES, MAX_IMPORT_DEPTH
from decoder.support.text import read_bytes

NESTED_TOO_DEEPLY = (
    f"brackets are nested too deeply, more than {MAX_BRACKET_DEPTH} levels. "
    "Give the inner parts names."
)
_FILES_READ: ContextVar[dict[Path, bytes] | None] = ContextVar("files_read", default=None)
_READER: ContextVar[Callable[[Path], bytes] | None] = ContextVar("reader", default=None)
_CONTEXT = 60  # characters shown on each side of the caret


@attrs.frozen
class Source:
    name: str
    text: str

    def error(self, offset: int, message: str) -> GrammarError:
        return GrammarError(self.pointing(offset, message))

    def pointing(self, offset: int, message: str) -> str:
        """A message that gives the file, line and column of `text[offset]`, and shows it."""
        *earlier_lines, before = self.text[:offset].split("\n")
        after = self.text[offset:].partition("\n")[0]
        place = f"{self.name}:{len(earlier_lines) + 1}:{len(before) + 1}"
        before = before[-_CONTEXT:]
        line = (before + after[:_CONTEXT]).replace("\t", " ")
        return f"{place}: {message}\n    {line}\n    {' ' * len(before)}^"

    def lines(self) -> Iterator[tuple[int, str]]:
        """The offset and text of each line that is neither blank nor a comment with #."""
        offset = 0
        for line in self.text.splitlines(keepends=True):
            text = line.strip()
            if text and not text.startswith("#"):
                yield offset + line.index(text), text
            offset += len(line)


def read_grammar_bytes(path: Path) -> bytes:
    """Every reader gets its file, and all that it imports, from here."""
    data = (_READER.get() or read_stored_grammar)(path)
    if (files := _FILES_READ.get()) is not None:
        files[path.resolve()] = data
    return data


def read_stored_grammar(path: Path) -> bytes:
    with contextlib.suppress(OSError):  # `read_bytes` explains it
        if path.stat().st_size > MAX_GRAMMAR_BYTES:
            raise GrammarError(
                f"{path}: a grammar cannot be larger than {MAX_GRAMMAR_BYTES:,} bytes. "
                "Check that this is the right file."
            )
    return read_bytes(path, GrammarError)


@contextlib.contextmanager
def reading_through(reader: Callable[[Path], bytes]) -> Iterator[None]:
    """Let `reader` give or refuse the content of every grammar file, in place of the disk."""
    token = _READER.set(reader)
    try:
        yield
    finally:
        _READER.reset(token)


@contextlib.contextmanager
def noting_files() -> Iterator[dict[Path, bytes]]:
    """Collect the content of every grammar file that is read, imported ones included."""
    files: dict[Path, bytes] = {}
    token = _FILES_READ.set(files)
    try:
        yield files
    finally:
        _FILES_READ.reset(token)


def import_fault(chain: Sequence[Source], path: Path) -> str | None:
    """Why the last of a chain of importing files may not import `path`, if it may not."""
    names = [source.name for source in chain]
    if any(Path(name).resolve() == path.resolve() for name in names):
        circle = " -> ".join([*names, str(path)])
        return f"circular import: {circle}. Move what they share into a file of its own."
    if len(names) > MAX_IMPORT_DEPTH:
        return f"imports nest more than {MAX_IMPORT_DEPTH} deep. Join some of the files."
    return None


def suggestion(name: str, known: Iterable[str]) -> str | None:
    """A question that offers the known name closest to a mistyped one, if any is close."""
    spellings = {candidate.lower(): candidate for candidate in known}
    closest = difflib.get_close_matches(name.lower(), spellings, n=1, cutoff=0.7)
    return f"Did you mean {spellings[closest[0]]}?" if closest else None


def suggestion_or_choices(name: str, known: Collection[str]) -> str:
    return suggestion(name, known) or f"Choose from: {', '.join(known)}."
