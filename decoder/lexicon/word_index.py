"""Finding a word's lines in the text of a dictionary, without reading the others."""

import bisect
import hashlib
import zlib
from collections.abc import Callable, Iterator
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from decoder.support.cache import load_arrays, save_arrays

_WORTH_KEEPING = 500_000  # characters; a smaller text is indexed faster than its index is read
_VERSION = 1  # raise it with any change to the index, or to how a line's word is found

WordOf = Callable[[str], str | None]


class WordIndex:
    """Where the lines begin, sorted by a hash of their word that ignores its case."""

    def __init__(self, text: str, word_of: WordOf) -> None:
        self.digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]
        self._text = text
        self._word_of = word_of
        name, is_kept = f"words-{_VERSION}-{self.digest}", len(text) >= _WORTH_KEEPING
        arrays = load_arrays(name) if is_kept else None
        if arrays is None:
            arrays = self._build()
            if is_kept:
                save_arrays(name, arrays)
        self._hashes, self._starts = arrays["hashes"].data, arrays["starts"].data

    def lines_of(self, word: str) -> dict[str, list[int]]:
        """It tells where the lines begin of each spelling that differs from it only in case."""
        folded, found = _fold(word), dict[str, list[int]]()
        key = _hash(folded)
        index = bisect.bisect_left(self._hashes, key)
        while index < len(self._hashes) and self._hashes[index] == key:
            spelling = self._word_of(self.line_at(self._starts[index]))
            if spelling is not None and _fold(spelling) == folded:
                found.setdefault(spelling, []).append(self._starts[index])
            index += 1
        return found

    def all_lines(self) -> Iterator[tuple[str, int]]:
        """The word of each line that has one, and where that line begins."""
        start = 0
        for line in self._text.split("\n"):
            if (word := self._word_of(line)) is not None:
                yield word, start
            start += len(line) + 1

    def line_at(self, start: int) -> str:
        end = self._text.find("\n", start)
        return self._text[start : end if end >= 0 else None]

    def line_number(self, start: int) -> int:
        return self._text.count("\n", 0, start) + 1

    def _build(self) -> dict[str, NDArray[np.uint32]]:
        pairs = [(_hash(_fold(word)), start) for word, start in self.all_lines()]
        hashes, starts = np.array(pairs, np.uint32).reshape(-1, 2).T
        order = np.argsort(hashes, kind="stable")
        return {"hashes": hashes[order], "starts": starts[order]}


def _fold(word: str) -> str:
    """One spelling for all cases, and for accents typed with their letter or after it."""
    return normalize("NFD", word.casefold())


def _hash(folded: str) -> int:
    return zlib.crc32(folded.encode(errors="replace"))
