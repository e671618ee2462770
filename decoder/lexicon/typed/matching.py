"""The sentence that a text stands for, or the place where the text leaves the grammar."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from attrs import frozen

from decoder.grammar.language import Language, State
from decoder.grammar.rules import WILDCARD, Words
from decoder.lexicon.typed.spellings import Lattice, Spellings

# A word in the author's spelling costs nothing, so it wins over these looser readings.
_RESPELLING_COST = 1
_SKIP_COST = 3
_WILDCARD_COST = 20  # for each token that it covers


class Reading(NamedTuple):
    cost: int = 0
    words: Words = ()
    written: Words = ()  # the same, except that a wildcard has the text that it covers

    def then(self, cost: int, word: str, written: str) -> "Reading":
        return Reading(self.cost + cost, (*self.words, word), (*self.written, written))


@frozen
class Departure:
    """Where a text leaves the grammar."""

    accepted: Words  # the words up to there, in the author's spelling
    offset: int  # in the text
    found: str | None  # None at the end of the text
    expected: list[str]  # sorted
    could_end: bool


class Matcher:
    """Follows every way to read one text, which must be in Unicode's NFC, as a sentence."""

    def __init__(
        self, text: str, language: Language, words: Spellings, skip_words: Spellings
    ) -> None:
        self._lattice = Lattice(text)
        self._language = language
        self._words = words
        self._skip_words = skip_words
        self._start = language.start()
        # For each node, the cheapest reading that leads to each state.
        self._readings: list[dict[State, Reading]] = [{} for _ in self._lattice.steps]

    def sentence(self) -> Reading | Departure:
        self._follow_from([0])
        whole = self._sentences_at(len(self._readings) - 1)
        return min(whole) if whole else self._departure()

    def sentence_inside(self) -> Reading | Departure:
        """The longest one anywhere in the text."""
        self._follow_from(self._lattice.token_at)
        whole = [each for node in self._lattice.token_at for each in self._sentences_at(node)]
        nowhere = Departure(accepted=(), offset=0, found=None, expected=[], could_end=False)
        return max(whole, key=lambda each: len(" ".join(each.written)), default=nowhere)

    def _follow_from(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            self._readings[node][self._start] = Reading()
        for node, readings in enumerate(self._readings[:-1]):
            words = list(self._words_from(node)) if readings else []
            for state, reading in readings.items():
                self._pass_over(node, state, reading)
                self._extend(node, state, reading, words)

    def _sentences_at(self, node: int) -> list[Reading]:
        return [each for state, each in self._readings[node].items() if self._can_end(state)]

    def _words_from(self, node: int) -> Iterator[tuple[str, int, int]]:
        for word, end, cost in self._words.words_from(self._lattice, node):
            yield word, end, cost + _RESPELLING_COST * (word != self._text_between(node, end))

    def _pass_over(self, node: int, state: State, reading: Reading) -> None:
        ways = [(each.node, each.cost) for each in self._lattice.steps[node] if each.key is None]
        if not reading.words or self._can_end(state):
            skipped = self._skip_words.words_from(self._lattice, node)
            ways += ((end, cost + _SKIP_COST) for _, end, cost in skipped)
        for end, cost in ways:
            self._keep(end, state, reading._replace(cost=reading.cost + cost))

    def _extend(
        self, node: int, state: State, reading: Reading, words: list[tuple[str, int, int]]
    ) -> None:
        for word, end, cost in words:
            if step := self._language.step(state, word):
                self._keep(end, step[0], reading.then(cost, word, word))
        if step := self._language.step(state, WILDCARD):
            for end, count in self._wildcards_from(node):
                text = self._text_between(node, end)
                self._keep(end, step[0], reading.then(_WILDCARD_COST * count, WILDCARD, text))

    def _wildcards_from(self, node: int) -> Iterator[tuple[int, int]]:
        """The nodes at which one can end, and the tokens that it then covers."""
        first, tokens = self._lattice.token_at.get(node), self._lattice.tokens
        if first is None or (tokens[first].is_punctuation and tokens[first].key != WILDCARD):
            return
        for end, after in self._lattice.token_at.items():
            if after > first:
                yield end, after - first

    def _text_between(self, node: int, end: int) -> str:
        """Empty if either node lies inside the reading of a token."""
        lattice = self._lattice
        if node not in lattice.token_at or end not in lattice.token_at:
            return ""
        first, last = (
            lattice.tokens[lattice.token_at[node]],
            lattice.tokens[lattice.token_at[end] - 1],
        )
        return lattice.text[first.start : last.end]

    def _keep(self, node: int, state: State, reading: Reading) -> None:
        self._readings[node][state] = min(reading, self._readings[node].get(state, reading))

    def _can_end(self, state: State) -> bool:
        return self._language.final(state) > -float("inf")

    def _departure(self) -> Departure:
        lattice = self._lattice
        node = max(node for node in lattice.token_at if self._readings[node])
        readings, rest = self._readings[node], lattice.tokens[lattice.token_at[node] :]
        word_sets = [words for state in readings for words in self._language.expected(state)]
        return Departure(
            accepted=min(readings.values()).words,
            offset=rest[0].start if rest else len(lattice.text),
            found=lattice.text[rest[0].start : rest[0].end] if rest else None,
            expected=sorted({word for word_set in word_sets for word in word_set.words}),
            could_end=any(map(self._can_end, readings)),
        )
