"""Reading lexemes with one of look-ahead, for the formats that are parsed by recursive descent."""

from collections.abc import Iterator
from typing import NamedTuple

from decoder.errors import GrammarError
from decoder.grammar.source import Source


class Lexeme(NamedTuple):
    kind: str  # a group of the format's pattern, a mark itself, or "end"
    text: str
    offset: int


class LexemeReader:
    def __init__(self, source: Source, lexemes: Iterator[Lexeme]) -> None:
        self._source = source
        self._lexemes = lexemes
        self._end = Lexeme("end", "", len(source.text.rstrip()))
        self.next = next(lexemes, self._end)

    def take(self) -> Lexeme:
        taken, self.next = self.next, next(self._lexemes, self._end)
        return taken

    def accept(self, text: str) -> bool:
        is_there = self.next.text == text
        if is_there:
            self.take()
        return is_there

    def expect(self, kind: str, fix: str) -> Lexeme:
        if self.next.kind != kind:
            raise self.syntax_error(fix)
        return self.take()

    def syntax_error(self, fix: str) -> GrammarError:
        return self._source.error(self.next.offset, f"syntax error. {fix}")
