"""Looking words up by how they begin to sound."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from decoder.lexicon.protocol import Pronounce, Pronunciation


class SoundIndex:
    """Every pronunciation of some words, sorted so that those which begin alike lie together."""

    def __init__(self, words: Iterable[str], pronounce: Pronounce) -> None:
        self.entries = sorted({(phones, word) for word in words for phones in pronounce(word)})

    def beginning_with(self, start: Pronunciation) -> Iterator[tuple[Pronunciation, str]]:
        """The entries that begin with these phones. Those that have no more phones come first."""
        for index in range(bisect_left(self.entries, (start, "")), len(self.entries)):
            if self.entries[index][0][: len(start)] != start:
                return
            yield self.entries[index]

    def agreeing_with(self, lead: Pronunciation) -> Iterator[tuple[Pronunciation, str]]:
        """The entries that are a beginning of `lead`, and then those that begin with all of it."""
        for length in range(1, len(lead)):
            for phones, word in self.beginning_with(lead[:length]):
                if len(phones) > length:
                    break
                yield phones, word
        yield from self.beginning_with(lead)
