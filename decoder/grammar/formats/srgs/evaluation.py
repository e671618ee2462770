"""The values that tags give.

Where JavaScript would give `undefined`, `NaN` or "[object Object]", the value is None.
"""

import json
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from attrs import frozen

from decoder.grammar.formats.srgs.script import (
    ArrayLiteral,
    Expression,
    Literal,
    ObjectLiteral,
    Operation,
    Script,
    Variable,
    as_number,
)
from decoder.limits import MAX_BRACKET_DEPTH, MAX_VALUE_SIZE

_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}
_LEADING_INTEGER = re.compile(r"\s*[-+]?[0-9]{1,300}")


@frozen
class BuiltinValue:
    """An object of the library, which inside an expression is the string of VoiceXML."""

    value: Any
    form: str


def apply(script: Script, out: Any, rules: Mapping[str, Any], meta: Mapping[str, Any]) -> Any:
    """The new value of `out`. No value is ever changed in place."""
    for members, expression in script:
        value = _evaluate(expression, {"out": out, "rules": rules, "meta": meta})
        out = _with_member(out, members, value)
        if not _is_small(out):
            out = None
    return out


def exported(value: Any) -> Any:
    """This is the value that a program gets."""
    if isinstance(value, dict):
        return {name: exported(member) for name, member in value.items()}
    if isinstance(value, list):
        return [exported(member) for member in value]
    return value.value if isinstance(value, BuiltinValue) else value


def _evaluate(expression: Expression, variables: dict[str, Any]) -> Any:
    match expression:
        case Literal(value):
            return value
        case Variable(path):
            value = variables
            for name in path:
                value = value.get(name) if isinstance(value, Mapping) else None
            return value
        case ObjectLiteral(members):
            return {name: _evaluate(member, variables) for name, member in members}
        case ArrayLiteral(items):
            return [_evaluate(item, variables) for item in items]
        case Operation(first, steps):
            result = _evaluate(first, variables)
            for sign, operand in steps:
                result = _combined(sign, result, _evaluate(operand, variables))
            return result
    return _converted(expression.function, _evaluate(expression.argument, variables))


def _primitive(value: Any) -> str | float | None:
    if isinstance(value, BuiltinValue):
        return value.form
    return value if isinstance(value, str | int | float) else None


def _as_text(value: str | float) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _converted(function: str, argument: Any) -> str | float | None:
    value = _primitive(argument)
    if value is None:
        return None
    if function == "Number":
        return as_number(value)
    if function == "String":
        return _as_text(value)
    digits = _LEADING_INTEGER.match(_as_text(value))
    return as_number(digits[0]) if digits else None


def _combined(sign: str, left: Any, right: Any) -> str | float | None:
    one, other = _primitive(left), _primitive(right)
    if one is None or other is None:
        return None
    if sign == "+" and str in (type(one), type(other)):
        text = _as_text(one) + _as_text(other)
        return text if len(text) <= MAX_VALUE_SIZE else None
    first, second = as_number(one), as_number(other)
    if first is None or second is None:
        return None
    return as_number(_ARITHMETIC[sign](float(first), second))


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
        level = [member for each in level for member in _members(each)]
        size += len(level)
        if not level or size > MAX_VALUE_SIZE:
            break
    return not level


def _members(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else []
