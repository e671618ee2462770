"""The everyday part of the tag format `semantics/1.0`. It is read as data, and never run.

A tag is some assignments to `out` or its members.
"""

import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from decoder.limits import MAX_BRACKET_DEPTH

# Among the names of rules, the keys of the one that was matched last and of the tag's own.
LATEST, CURRENT = "latest()", "current()"

_LEXEME = re.compile(
    r"""
      \s+ | //[^\n]* | /\*.*?\*/
    | ( "(?:[^"\\\n]|\\.)*" | '(?:[^'\\\n]|\\.)*' | [0-9]+\.?[0-9]* | \.[0-9]+ | \w+ | [-+*]= | . )
    """,
    re.VERBOSE | re.DOTALL,
)
_NUMBER = re.compile(r"((0|[1-9][0-9]{0,30})(\.[0-9]*)?|\.[0-9]+)")
_CONSTANTS = {"true": True, "false": False, "null": None}
_FUNCTIONS = ("Number", "String", "parseInt")
_ASSIGNMENTS = ("=", "+=", "-=", "*=")


class Literal(NamedTuple):
    value: Any


class Variable(NamedTuple):
    path: tuple[str, ...]  # from `out`, `rules` or `meta`


class Operation(NamedTuple):
    first: "Expression"
    steps: tuple[tuple[str, "Expression"], ...]  # each with its sign, from left to right


class Call(NamedTuple):
    function: str
    argument: "Expression"


class ObjectLiteral(NamedTuple):
    members: tuple[tuple[str, "Expression"], ...]


class ArrayLiteral(NamedTuple):
    items: tuple["Expression", ...]


Expression = Literal | Variable | Operation | Call | ObjectLiteral | ArrayLiteral
_Item = TypeVar("_Item")


class Assignment(NamedTuple):
    members: tuple[str, ...]  # of `out`
    value: Expression


Script = Sequence[Assignment]


class _UnknownError(Exception):
    pass


def read_script(text: str) -> Script | None:
    """None if it holds anything else."""
    try:
        return list(_Parser(text).assignments())
    except (_UnknownError, ValueError, RecursionError):
        return None


def assigning(value: Any) -> Script:
    return [Assignment((), Literal(value))]


class _Parser:
    def __init__(self, text: str) -> None:
        self._rest = [lexeme for lexeme in _LEXEME.findall(text) if lexeme][::-1]

    def assignments(self) -> Iterator[Assignment]:
        while self._rest:
            if self._accept(";"):
                continue
            target = self._variable(self._take())
            operator = self._take()
            if target.path[0] != "out" or operator not in _ASSIGNMENTS:
                raise _UnknownError
            value = self._sum(depth=0)
            if operator != "=":
                value = Operation(target, ((operator[0], value),))
            yield Assignment(target.path[1:], value)

    def _sum(self, depth: int) -> Expression:
        if depth > MAX_BRACKET_DEPTH:
            raise _UnknownError
        return self._chain(("+", "-"), lambda: self._chain(("*",), lambda: self._factor(depth + 1)))

    def _chain(self, signs: Sequence[str], operand: Callable[[], Expression]) -> Expression:
        first, steps = operand(), []
        while self._rest and self._rest[-1] in signs:
            steps.append((self._take(), operand()))
        return Operation(first, tuple(steps)) if steps else first

    def _factor(self, depth: int) -> Expression:
        match lexeme := self._take():
            case "-":
                return Operation(Literal(0), (("-", self._factor(depth + 1)),))
            case "(":
                return self._closed(self._sum(depth))
            case "[":
                return ArrayLiteral(self._listed(lambda: self._sum(depth), "]"))
            case "{":
                return ObjectLiteral(self._listed(lambda: self._member(depth), "}"))
            case "new":
                return self._new()
        if lexeme in _FUNCTIONS and self._accept("("):
            call = Call(lexeme, self._sum(depth))
            self._accept(",", "10")  # the radix of parseInt
            return self._closed(call)
        if lexeme in _CONSTANTS:
            return Literal(_CONSTANTS[lexeme])
        if _NUMBER.fullmatch(lexeme):
            return Literal(as_number(lexeme))
        return Literal(_unquoted(lexeme)) if _is_string(lexeme) else self._variable(lexeme)

    def _new(self) -> Expression:
        kind = self._take()
        if kind not in ("Object", "Array"):
            raise _UnknownError
        self._accept("(", ")")
        return ObjectLiteral(()) if kind == "Object" else ArrayLiteral(())

    def _member(self, depth: int) -> tuple[str, Expression]:
        name = self._take()
        if not ((name.isidentifier() or _is_string(name)) and self._accept(":")):
            raise _UnknownError
        return _unquoted(name) if _is_string(name) else name, self._sum(depth)

    def _listed(self, item: Callable[[], _Item], closing: str) -> tuple[_Item, ...]:
        items = []
        while not self._accept(closing):
            items.append(item())
            if not self._accept(",") and self._rest[-1:] != [closing]:
                raise _UnknownError
        return tuple(items)

    def _closed(self, inside: Expression) -> Expression:
        if not self._accept(")"):
            raise _UnknownError
        return inside

    def _variable(self, first: str) -> Variable:
        path = [first]
        if first != "out" and self._accept(".", "latest", "(", ")"):
            path.append(LATEST)
        elif first == "meta" and self._accept(".", "current", "(", ")"):
            path.append(CURRENT)
        while self._accept("."):
            path.append(self._take())
        is_plain = all(name.isidentifier() or name in (LATEST, CURRENT) for name in path)
        is_known = {"out": True, "rules": len(path) > 1, "meta": path[2:] == ["text"]}.get(first)
        if not (is_plain and is_known) or "length" in path[2:] or len(path) > MAX_BRACKET_DEPTH:
            raise _UnknownError
        return Variable(tuple(path))

    def _take(self) -> str:
        if not self._rest:
            raise _UnknownError
        return str(self._rest.pop())

    def _accept(self, *lexemes: str) -> bool:
        is_there = self._rest[: -len(lexemes) - 1 : -1] == list(lexemes)
        if is_there:
            del self._rest[-len(lexemes) :]
        return is_there


def _is_string(lexeme: str) -> bool:
    return len(lexeme) > 1 and lexeme[0] in "'\""


def _unquoted(lexeme: str) -> str:
    as_in_json = {"\\'": "'", '"': '\\"'}
    inside = re.sub(r'\\.|"', lambda found: as_in_json.get(found[0], found[0]), lexeme[1:-1])
    return str(json.loads(f'"{inside}"', strict=False))


def as_number(value: str | float) -> float | None:
    """JavaScript has one kind of number, and writes a whole one without a point."""
    try:
        number = float(value or 0)
    except ValueError:
        return None
    if not math.isfinite(number):
        return None
    return int(number) if number.is_integer() else number
