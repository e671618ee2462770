"""Plain context-free rules, the form to which every grammar format is lowered.

A symbol is a string. It names either some rules or a category, which is a set of phrases.
"""

from collections.abc import Mapping
from typing import NamedTuple

START = "start"
WILDCARD = "..."  # the word that stands for any stretch of speech
ANY_WORDS = "(any words)"  # a category that holds the wildcard, and in a text matches any words

# Weights are whole multiples of this many nats. Their sums are then exact, so that equal
# parser states compare equal whatever the order in which they were added up.
WEIGHT_UNIT = 2.0**-30

Words = tuple[str, ...]  # in the order in which they are said
TagsByPhrase = Mapping[Words, tuple[str, ...]]


class Part(NamedTuple):
    """One use of a symbol in a rule."""

    symbol: str
    kept: bool = False  # whether the words of a category become a token of the tree
    slot: str | None = None  # the name under which the words it covers are reported


NEVER = Part("(void)")  # has no rules, so nothing that contains it can be said


class Shape(NamedTuple):
    """What a rule adds to the parse tree."""

    label: str | None = None  # of its node; with None, the children go to the parent
    is_alias: bool = False
    collapses: bool = False  # whether an only child takes the place of the node
    placeholders: int = 0  # the number of Nones that stand for an absent `[...]`
    priority: int = 0  # settles ambiguity between derivations of equal weight
    tag: str | None = None  # reported whenever the rule is used


class Rule(NamedTuple):
    """One alternative of the symbol `name`."""

    name: str
    parts: tuple[Part, ...]
    shape: Shape = Shape()
    weight: int = 0  # a log probability in WEIGHT_UNITs, never above zero


class Transcription(NamedTuple):
    """One way to say a word, where the grammar itself gives it."""

    word: str
    phones: tuple[str, ...]
    place: str  # the file and line, for messages


def is_helper(symbol: str) -> bool:
    """Whether a rule or category was made in lowering, so that the author has no name for it."""
    return symbol.startswith("(")


def literal_symbol(phrase: Words) -> str:
    """The symbol for words written directly in a rule."""
    return '"' + " ".join(phrase) + '"'


def literal_phrase(symbol: str) -> Words:
    """The words of a literal symbol; none for any other symbol."""
    return tuple(symbol[1:-1].split()) if symbol.startswith('"') else ()


def with_suffix(phrase: Words, suffix: str) -> Words:
    return (*phrase[:-1], phrase[-1] + suffix)
