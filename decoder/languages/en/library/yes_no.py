"""The values of `grammars/yes_no.lark`."""

from collections.abc import Sequence

_DENIALS = frozenset(
    {"no", "nope", "nah", "not", "isn't", "don't", "wrong", "incorrect", "negative"}
)


def yes_no(words: Sequence[str]) -> bool:
    return _DENIALS.isdisjoint(words)
