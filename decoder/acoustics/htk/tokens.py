"""The tokens of a text model: macro marks, keywords, names and numbers."""

import re
from pathlib import Path

import numpy as np

from decoder.errors import ModelError
from decoder.support.arrays import Floats

_TOKEN = re.compile(r'~\w|<[^<>\s]*>|"[^"\n]*"|[^\s<>"]+|\S')
_COUNT = re.compile(r"[0-9]{1,9}")
_QUOTED_CHARACTERS = 40  # of a faulty token, in a message


class Tokens:
    """Reads one token ahead. Nothing is allocated for numbers that the text does not hold."""

    def __init__(self, path: Path, text: str) -> None:
        self._path = path
        self._text = text
        self._matches = _TOKEN.finditer(text)
        self._position = 0
        self.next = ""  # empty at the end; keywords are in capitals
        self.advance()

    def advance(self) -> None:
        match = next(self._matches, None)
        if match is None:
            self.next = ""
            return
        self._position = match.start()
        self.next = match[0].upper() if match[0].startswith("<") else match[0]

    def accept(self, token: str) -> bool:
        """Pass over the next token if it is this one."""
        if self.next != token:
            return False
        self.advance()
        return True

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(token)

    def name(self) -> str:
        name = self.next.strip('"')
        if not name:
            raise self.unexpected("a name")
        self.advance()
        return name

    def count(self) -> int:
        if not _COUNT.fullmatch(self.next) or int(self.next) == 0:
            raise self.unexpected("a positive whole number")
        return int(self.number())

    def number(self) -> float:
        value = self._as_number(self.next)
        self.advance()
        return value

    def numbers(self, count: int) -> Floats:
        return np.array([self.number() for _ in range(count)], np.float32)

    def repeated_numbers(self, count: int) -> Floats:
        """It reads as `numbers` does, but `w*r` stands for r times w. The caller must limit
        `count`.
        """
        values: list[float] = []
        while len(values) < count:
            number, star, repeats = self.next.partition("*")
            if star and not (_COUNT.fullmatch(repeats) and len(values) + int(repeats) <= count):
                raise self.unexpected(f"the rest of {count} weights")
            values += [self._as_number(number)] * (int(repeats) if star else 1)
            self.advance()
        return np.array(values, np.float32)

    def unexpected(self, expected: str) -> ModelError:
        found = repr(self.next[:_QUOTED_CHARACTERS]) if self.next else "the end of the file"
        return self.error(f"expected {expected}, but found {found}")

    def error(self, cause: str) -> ModelError:
        line = self._text.count("\n", 0, self._position) + 1
        return ModelError(f"{self._path}:{line}: {cause}. Correct it, or copy the model again.")

    def _as_number(self, text: str) -> float:
        try:
            return float(text)
        except ValueError:
            raise self.unexpected("a number") from None
