"""A language's part of the library: the rules that grammars import, and their Python values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

Converter = Callable[[Sequence[str]], Any]  # it accepts every phrase of its rule


class GeneratedRule(NamedTuple):
    lark: str  # defines the rule under its own name
    convert: Converter


def any_of(phrases: Iterable[str]) -> str:
    """It is written in Lark's notation. No phrase has a quotation mark or a backslash."""
    return " | ".join(f'"{phrase}"' for phrase in phrases)


class RuleError(Exception):
    """Why a rule cannot be generated, as the end of a sentence."""


class Library(Protocol):
    @property
    def rules(self) -> Mapping[str, Sequence[str]]:
        """The names of the rules by their grammar, except those that hold bounds."""

    def file(self, grammar: str) -> Path | None:
        """The file of a grammar that is written by hand."""

    def generator(self, grammar: str, rule: str) -> Callable[[], GeneratedRule] | None:
        """What writes a rule that no file has, such as `from_1_to_20`, or raises `RuleError`."""


class EmptyLibrary:
    @property
    def rules(self) -> Mapping[str, Sequence[str]]:
        return {}

    def file(self, grammar: str) -> None:
        return None

    def generator(self, grammar: str, rule: str) -> None:
        return None
