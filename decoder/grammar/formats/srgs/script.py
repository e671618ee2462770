"""The everyday part of the tag format `semantics/1.0`. It is read as data, and never run.

A tag is some assignments to `out` or its members. Where JavaScript would give `undefined`, `NaN`
or "[object Object]", the value is None.
"""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from decoder.limits import MAX_BRACKET_DEPTH, MAX_VALUE_SIZE

LATEST = "()"  # among the rules, the key of the one that was matched last

_LEXEME = re.compile(
    r"""
      \s+ | //[^\n]* | /\*.*?\*/
    | ( "(?:[^"\\\n]|\\.)*" | '(?:[^'\\\n]|\\.)*' | [0-9]+\.?[0-9]* | \.[0-9]+ | \w+ | [+*]= | . )
    """,
    re.VERBOSE | re.DOTALL,
)
_NUMBER = re.compile(r"-?((0|[1-9][0-9]{0,30})(\.[0-9]*)?|\.[0-9]+)")
_CONSTANTS = {"true": True, "false": False, "null": None}
_EMPTY_OBJECTS = (["{", "}"], ["new", "Object", "(", ")"])


class Literal(NamedTuple):
    value: Any


class Variable(NamedTuple):
    path: tuple[str, ...]  # from `out` or `rules`


class Operation(NamedTuple):
    operator: str
    operands: tuple["Expression", ...]


Expression = Literal | Variable | Operation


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
    except (_UnknownError, ValueError):
        return None


def apply(script: Script, out: Any, rules: Mapping[str, Any]) -> Any:
    """The new value of `out`. No value is ever changed in place."""
    for members, expression in script:
        out = _with_member(out, members, _evaluate(expression, {"out": out, "rules": rules}))
        if not _is_small(out):
            out = None
    return out


class _Parser:
    def __init__(self, text: str) -> None:
        self._rest = [lexeme for lexeme in _LEXEME.findall(text) if lexeme][::-1]

    def assignments(self) -> Iterator[Assignment]:
        while self._rest:
            if self._accept(";"):
                continue
            target = self._variable(self._take())
            operator = self._take()
            if target.path[0] != "out" or operator not in ("=", "+=", "*="):
                raise _UnknownError
            value = self._sum(depth=0)
            if operator != "=":
                value = Operation(operator[0], (target, value))
            yield Assignment(target.path[1:], value)

    def _sum(self, depth: int) -> Expression:
        terms = [self._product(depth)]
        while self._accept("+"):
            terms.append(self._product(depth))
        return Operation("+", tuple(terms))

    def _product(self, depth: int) -> Expression:
        factors = [self._factor(depth)]
        while self._accept("*"):
            factors.append(self._factor(depth))
        return Operation("*", tuple(factors))

    def _factor(self, depth: int) -> Expression:
        if any(self._accept(*lexemes) for lexemes in _EMPTY_OBJECTS):
            return Literal({})
        lexeme = "-" + self._take() if self._accept("-") else self._take()
        if lexeme == "(" and depth < MAX_BRACKET_DEPTH:
            inside = self._sum(depth + 1)
            if not self._accept(")"):
                raise _UnknownError
            return inside
        if lexeme in _CONSTANTS:
            return Literal(_CONSTANTS[lexeme])
        if _NUMBER.fullmatch(lexeme):
            return Literal(_as_number(lexeme))
        if len(lexeme) > 1 and lexeme[0] in "'\"":
            return Literal(_unquoted(lexeme))
        return self._variable(lexeme)

    def _variable(self, first: str) -> Variable:
        path = [first]
        if first == "rules" and self._accept(".", "latest", "(", ")"):
            path.append(LATEST)
        while self._accept("."):
            path.append(self._take())
        is_plain = all(name.isidentifier() or name == LATEST for name in path)
        is_known = first == "out" or (first == "rules" and len(path) > 1)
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


def _unquoted(lexeme: str) -> str:
    as_in_json = {"\\'": "'", '"': '\\"'}
    inside = re.sub(r'\\.|"', lambda found: as_in_json.get(found[0], found[0]), lexeme[1:-1])
    return str(json.loads(f'"{inside}"', strict=False))


def _evaluate(expression: Expression, variables: dict[str, Any]) -> Any:
    if isinstance(expression, Literal):
        return expression.value
    if isinstance(expression, Variable):
        value: Any = variables
        for name in expression.path:
            value = value.get(name) if isinstance(value, Mapping) else None
        return value
    result, *others = (_evaluate(each, variables) for each in expression.operands)
    for other in others:
        result = _combined(expression.operator, result, other)
    return result


def _combined(operator: str, one: Any, other: Any) -> Any:
    if not all(isinstance(each, str | int | float) for each in (one, other)):
        return None
    if operator == "+" and str in (type(one), type(other)):
        text = "".join(each if isinstance(each, str) else json.dumps(each) for each in (one, other))
        return text if len(text) <= MAX_VALUE_SIZE else None
    one, other = _as_number(one), _as_number(other)
    if one is None or other is None:
        return None
    return _as_number(float(one) + other if operator == "+" else float(one) * other)


def _as_number(value: str | float) -> float | None:
    """JavaScript has one kind of number, and writes a whole one without a point."""
    try:
        number = float(value or 0)
    except ValueError:
        return None
    if not math.isfinite(number):
        return None
    return int(number) if number.is_integer() else number


def _with_member(owner: Any, members: Sequence[str], value: Any) -> Any:
    if not members:
        return value
    if not isinstance(owner, dict):
        return owner
    return {**owner, members[0]: _with_member(owner.get(members[0]), members[1:], value)}


def _is_small(value: Any) -> bool:
    """`out.a = out; out.b = out` would double it at every word."""
    level, size = [value], 0
    for _ in range(MAX_BRACKET_DEPTH):
        level = [member for each in level if isinstance(each, dict) for member in each.values()]
        size += len(level)
        if not level or size > MAX_VALUE_SIZE:
            break
    return not level
