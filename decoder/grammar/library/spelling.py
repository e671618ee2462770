"""The values of `grammars/spelling.lark`."""

from collections.abc import Sequence

from decoder.grammar.library.repeats import expand_repeats


def spelling(words: Sequence[str]) -> str:
    return "".join(word[0] for word in expand_repeats(words))
