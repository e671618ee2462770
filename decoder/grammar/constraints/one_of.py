"""The constraint that allows only some sentences."""

from collections.abc import Iterable

from decoder.grammar.rules import Words


class OneOf:
    def __init__(self, sentences: Iterable[Words]) -> None:
        self._sentences = set(sentences)
        self._prefixes = {each[: end + 1] for each in self._sentences for end in range(len(each))}

    def start(self) -> Words:
        return ()

    def step(self, state: Words, word: str) -> tuple[Words, float] | None:
        longer = (*state, word)
        return (longer, 0.0) if longer in self._prefixes else None

    def final(self, state: Words) -> float | None:
        return 0.0 if state in self._sentences else None
