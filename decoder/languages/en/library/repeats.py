"""The way that digits and letters are said in runs: "double four", "double l"."""

from collections.abc import Iterator, Sequence

_COUNTS = {"double": 2, "triple": 3}


def expand_repeats(words: Sequence[str]) -> Iterator[str]:
    count = 1
    for word in words:
        if word not in _COUNTS:
            yield from [word] * count
        count = _COUNTS.get(word, 1)
