"""Rules of the library whose names hold their bounds. Each is written when it is imported."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from decoder.grammar.library import digit_strings, numbers
from decoder.grammar.library.lengths import length_fault, lengths_as_lark, lengths_named
from decoder.grammar.library.ranges import range_as_lark, range_fault, range_named


class _Family(NamedTuple):
    bounds_named: Callable[[str], range | None]
    fault: Callable[[range], str | None]
    as_lark: Callable[[str, range], str]
    convert: Callable[[Sequence[str]], Any]


# By the grammar that they belong to.
_FAMILIES = {
    "numbers": _Family(range_named, range_fault, range_as_lark, numbers.integer),
    "digit_strings": _Family(lengths_named, length_fault, lengths_as_lark, digit_strings.digits),
}


class GeneratedRule(NamedTuple):
    name: str
    bounds: range
    family: _Family

    @property
    def fault(self) -> str | None:
        """Why its bounds cannot be used, as the end of a sentence."""
        return self.family.fault(self.bounds)

    def as_lark(self) -> str:
        return self.family.as_lark(self.name, self.bounds)


def generated_rule(grammar: str, name: str) -> GeneratedRule | None:
    """Such as `from_1_to_20` of `numbers`, or `digits_8` of `digit_strings`."""
    family = _FAMILIES.get(grammar)
    bounds = family and family.bounds_named(name)
    return None if family is None or bounds is None else GeneratedRule(name, bounds, family)
