"""The values of the importable rules in `grammars/`: one module a grammar, one function a rule."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from decoder.library import numbers

Converter = Callable[[Sequence[str]], Any]

# By grammar, then by rule. A converter accepts every phrase of its rule.
CONVERTERS: Mapping[str, Mapping[str, Converter]] = {
    "numbers": {"number": numbers.number, "integer": numbers.integer, "decimal": numbers.decimal},
}
