"""A lark grammar as it was written, in types of our own."""

from collections.abc import Mapping

import attrs

from decoder.languages.library import Converter


@attrs.frozen
class Name:
    """A rule, a terminal or a parameter of a template."""

    name: str


@attrs.frozen
class Text:
    """A quoted string."""

    text: str
    kept: bool = False  # set on an argument that a `!rule` gives to a template


@attrs.frozen
class Pattern:
    """A regular expression or a range of characters."""

    regex: str
    written: str = attrs.field(eq=False)  # how it begins in the file


@attrs.frozen(cache_hash=True)
class Use:
    """A template with its arguments."""

    template: str
    arguments: tuple["Expression", ...]


@attrs.frozen
class Series:
    items: tuple["Expression", ...]
    alias: str | None = None
    weight: float | None = None  # as an alternative, against the others


@attrs.frozen
class Choice:
    alternatives: tuple[Series, ...]


@attrs.frozen
class Repeat:
    item: "Expression"
    least: int
    most: int | None  # None for no bound


@attrs.frozen
class Maybe:
    """`[item]`, which leaves placeholders in the tree when it is absent."""

    item: "Expression"


Expression = Name | Text | Pattern | Use | Series | Choice | Repeat | Maybe


@attrs.frozen
class Definition:
    """A rule or a template."""

    label: str  # of its nodes in the tree
    parameters: tuple[str, ...]
    body: Choice
    keeps_tokens: bool  # `!rule`
    collapses: bool  # `?rule`
    priority: int


@attrs.frozen
class Notation:
    """The definitions of a file, with its imports, overrides and extensions applied."""

    rules: Mapping[str, Definition]
    terminals: Mapping[str, Choice]  # with other terminals written out inside them
    declared: tuple[str, ...]
    ignored: tuple[str, ...]
    converters: Mapping[str, Converter] = attrs.field(factory=dict)  # of the library's rules
    language: str | None = None  # of those rules


class NotationError(Exception):
    """A fault in a grammar, to be shown at `written`, or else at the definition being read."""

    def __init__(self, message: str, written: str | None = None) -> None:
        super().__init__(message)
        self.written = written
