"""The sentence that a text stands for, or the place where the text leaves the grammar."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from decoder import limits
from decoder.errors import OptionError
from decoder.grammar import Grammar
from decoder.grammar.constraints.protocol import Constraint
from decoder.grammar.language import Language, State
from decoder.grammar.rules import WILDCARD, Words
from decoder.languages.numerals import Mark
from decoder.lexicon.typed.lattice import Lattice
from decoder.lexicon.typed.marks import Marks, first_misread
from decoder.lexicon.typed.spellings import Spellings
from decoder.support import work

# A word in the author's spelling costs nothing, so it wins over these looser readings.
_RESPELLING_COST = 1
_SKIP_COST = 3
_WILDCARD_COST = 20  # for each token that it covers
_STEPS_OF_READING = 4  # making one takes about as long as four moves of the parser


class TooAmbiguousError(OptionError):
    pass


@contextlib.contextmanager
def bounded() -> Iterator[None]:
    """Raises `TooAmbiguousError` if matching and parsing a text take too many steps."""
    try:
        with work.at_most(limits.MAX_TYPED_STEPS):
            yield
    except work.TooMuchWorkError:
        raise TooAmbiguousError(
            f"The text can be read in so many ways that {limits.MAX_TYPED_STEPS:,} steps did not "
            "settle it. Shorten it, or make the grammar less ambiguous."
        ) from None


class Reading(NamedTuple):
    cost: int = 0
    words: Words = ()
    written: Words = ()  # the same, except that a wildcard has the text that it covers
    ends: tuple[int, ...] = ()  # the node after each word
    marks: Marks = ()

    def then(self, cost: int, word: str, written: str, end: int) -> "Reading":
        words, ends = (*self.words, word), (*self.ends, end)
        return Reading(self.cost + cost, words, (*self.written, written), ends, self.marks)

    def past(self, cost: int, mark: Mark | None = None) -> "Reading":
        marks = (*self.marks, (len(self.words), mark)) if mark else self.marks
        return self._replace(cost=self.cost + cost, marks=marks)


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
        self,
        text: str,
        grammar: Grammar,
        words: Spellings,
        skip_words: Spellings,
        constraints: Sequence[Constraint] = (),
    ) -> None:
        self._lattice = Lattice(text, words.language)
        self._grammar = grammar
        self._language = Language(grammar, 1.0, constraints)
        self._words = words
        self._skip_words = skip_words
        self._start = self._language.start()
        # For each node, the cheapest reading that leads to each state.
        self._readings: list[dict[State, Reading]] = [{} for _ in self._lattice.steps]

    def sentence(self) -> Reading | Departure:
        self._follow_from([0])
        whole = self._sentences_at(len(self._readings) - 1)
        if not whole:
            return self._departure(len(self._readings) - 1)
        best = min(whole)
        misread = first_misread(self._grammar, best.words, best.marks)
        return best if misread is None else self._departure(best.ends[misread - 1])

    def sentence_inside(self, *, must_end_it: bool) -> Reading | Departure:
        """The longest one anywhere in the text."""
        edges = self._lattice.edges()
        self._follow_from(edges)
        ends = [len(self._readings) - 1] if must_end_it else edges
        whole = [each for node in ends for each in self._sentences_at(node)]
        nowhere = Departure(accepted=(), offset=0, found=None, expected=[], could_end=False)
        best = max(whole, key=lambda each: len(" ".join(each.written)), default=None)
        if best is None or first_misread(self._grammar, best.words, best.marks) is not None:
            return nowhere
        return best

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
        for key, end, cost in self._lattice.steps[node]:
            if not isinstance(key, str):
                self._keep(end, state, reading.past(cost, key))
        if not reading.words or self._can_end(state):
            for _, end, cost in self._skip_words.words_from(self._lattice, node):
                self._keep(end, state, reading.past(cost + _SKIP_COST))

    def _extend(
        self, node: int, state: State, reading: Reading, words: list[tuple[str, int, int]]
    ) -> None:
        for word, end, cost in words:
            if step := self._language.step(state, word):
                self._keep(end, step[0], reading.then(cost, word, word, end))
        if step := self._language.step(state, WILDCARD):
            for end, count in self._wildcards_from(node):
                text, cost = self._text_between(node, end), _WILDCARD_COST * count
                self._keep(end, step[0], reading.then(cost, WILDCARD, text, end))

    def _wildcards_from(self, node: int) -> Iterator[tuple[int, int]]:
        """The nodes at which one can end, and the tokens that it then covers."""
        first, tokens = self._lattice.token_at.get(node), self._lattice.tokens
        if first is None or (self._lattice.is_silent(first) and tokens[first].key != WILDCARD):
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
        work.spend(_STEPS_OF_READING)
        self._readings[node][state] = min(reading, self._readings[node].get(state, reading))

    def _can_end(self, state: State) -> bool:
        return self._language.final(state) > -float("inf")

    def _departure(self, last: int) -> Departure:
        """It lies at the furthest token that was reached, up to the node `last`."""
        lattice = self._lattice
        node = max(node for node in lattice.token_at if node <= last and self._readings[node])
        readings, rest = self._readings[node], lattice.tokens[lattice.token_at[node] :]
        word_sets = [words for state in readings for words in self._language.expected(state)]
        return Departure(
            accepted=min(readings.values()).words,
            offset=rest[0].start if rest else len(lattice.text),
            found=lattice.text[rest[0].start : rest[0].end] if rest else None,
            expected=sorted({word for word_set in word_sets for word in word_set.words}),
            could_end=any(map(self._can_end, readings)),
        )
