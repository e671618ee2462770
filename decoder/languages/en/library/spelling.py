"""The values of `grammars/spelling.lark`."""

import itertools
from collections.abc import Sequence

from decoder.languages.en.library.repeats import expand_repeats

_LINKS = ("as", "for")


def spelling(words: Sequence[str]) -> str:
    """In "f as in sam" the word decides, so all before it is left out."""
    pairs = itertools.zip_longest(words, words[1:])
    kept = [word for word, after in pairs if word not in (*_LINKS, "in") and after not in _LINKS]
    return "".join(word[0] for word in expand_repeats(kept))
