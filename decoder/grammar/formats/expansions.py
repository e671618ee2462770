"""The syntax tree of a rule in JSGF or SRGS, which grew out of JSGF."""

from collections.abc import Iterator
from typing import NamedTuple

from attrs import field, frozen

from decoder.grammar.rules import Words

NULL, VOID, GARBAGE = "NULL", "VOID", "GARBAGE"


class Token(NamedTuple):
    words: Words


class Tag(NamedTuple):
    text: str
    offset: int


class Special(NamedTuple):
    name: str


@frozen
class Reference:
    """Each format adds its own way to name another rule."""

    offset: int = field(kw_only=True)


class Series(NamedTuple):
    items: tuple["Expansion", ...]


class Choice(NamedTuple):
    alternatives: tuple["Expansion", ...]
    log_weights: tuple[float, ...]  # The heaviest is zero.


class Repeat(NamedTuple):
    item: "Expansion"
    least: int
    most: int | None
    log_weights: tuple[float, float] = (0.0, 0.0)  # of going on and of stopping


Expansion = Token | Tag | Special | Reference | Series | Choice | Repeat


class Rule(NamedTuple):
    body: Expansion
    is_public: bool
    offset: int


def leaves(expansion: Expansion) -> Iterator[Expansion]:
    """Its items, with every bracket opened that offers no choice."""
    match expansion:
        case Series(items) | Choice((_,) as items):
            for item in items:
                yield from leaves(item)
        case _:
            yield expansion


def is_plain(expansion: Expansion) -> bool:
    """Whether it is some words, and nothing else but tags."""
    has_no_more = all(isinstance(each, Token | Tag) for each in leaves(expansion))
    return has_no_more and bool(phrase_of(expansion))


def phrase_of(expansion: Expansion) -> Words:
    tokens = (each for each in leaves(expansion) if isinstance(each, Token))
    return tuple(word for token in tokens for word in token.words)
