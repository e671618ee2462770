"""The text of a grammar file, and errors that point into it."""

import difflib
from collections.abc import Iterable

import attrs

from decoder.errors import GrammarError

_CONTEXT = 60  # characters shown on each side of the caret


@attrs.frozen
class Source:
    name: str
    text: str

    def error(self, offset: int, message: str) -> GrammarError:
        """An error that gives the file, line and column of `text[offset]`, and shows it."""
        *earlier_lines, before = self.text[:offset].split("\n")
        after = self.text[offset:].partition("\n")[0]
        place = f"{self.name}:{len(earlier_lines) + 1}:{len(before) + 1}"
        before = before[-_CONTEXT:]
        line = (before + after[:_CONTEXT]).replace("\t", " ")
        return GrammarError(f"{place}: {message}\n    {line}\n    {' ' * len(before)}^")


def suggestion(name: str, known: Iterable[str]) -> str | None:
    """A question that offers the known name closest to a mistyped one, if any is close."""
    spellings = {candidate.lower(): candidate for candidate in known}
    closest = difflib.get_close_matches(name.lower(), spellings, n=1, cutoff=0.7)
    return f"Did you mean {spellings[closest[0]]}?" if closest else None
