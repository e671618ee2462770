"""What every matcher of isolated words has in common."""

from collections.abc import Sequence
from typing import Protocol

from attrs import frozen

from decoder.support.arrays import Floats

SAMPLE_RATE = 16_000  # of every take


@frozen(eq=False)
class Take:
    """One recording of a word, trimmed to its speech."""

    word: str
    samples: Floats  # mono, between -1 and 1


@frozen
class Match:
    distances: dict[str, float]  # for each enrolled word: at least 0, and lower is closer
    computations: int  # of a distance between two frames or vectors


class Matcher(Protocol):
    def __init__(self, takes: Sequence[Take]) -> None: ...

    def match(self, samples: Floats) -> Match:
        """Compare one word, trimmed like the takes, with all of them."""
