"""Parsing text as a person types it, and explaining why a text is not a sentence."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs

from decoder.checking.filling import FilledGrammar
from decoder.grammar import Grammar, Parse, Parser, State
from decoder.grammar.rules import WILDCARD, Words
from decoder.grammar.tree import span_values
from decoder.grammar.word_list import values_by_slot

_TOKEN = re.compile(r"\.\.\.|\w+(?:['\u2019]\w+)*|\S")
_IGNORED_IN_TOKEN = re.compile(r"['\u2019\u0300-\u036f]")  # apostrophes and accents

# A word in the author's spelling costs nothing, so it wins over these looser readings.
_RESPELLING_COST = 1
_WILDCARD_COST = 2  # for each token that it covers


@attrs.frozen
class Match:
    parse: Parse
    slots: list[tuple[str, str, Any]]  # every name, text and value, with those of the word lists

    @property
    def values(self) -> dict[str, Any]:
        """Where a name occurs twice, the first."""
        first: dict[str, Any] = {}
        for name, _, value in self.slots:
            first.setdefault(name, value)
        return first


@attrs.frozen
class Departure:
    """Where a text leaves the grammar."""

    accepted: Words  # the words up to there, in the author's spelling
    offset: int  # in the text
    found: str | None  # None at the end of the text
    expected: list[str]  # sorted
    could_end: bool


class _Reading(NamedTuple):
    cost: int
    words: Words


def parse_text(filled: FilledGrammar, text: str) -> Match | Departure:
    """Parse `text`, whatever its case, accents and punctuation. It must be in Unicode's NFC."""
    found = _Matcher(filled.grammar, text).sentence()
    parse = filled.grammar.parse(text if isinstance(found, Departure) else found)
    if parse is None:
        assert isinstance(found, Departure), "the matcher only completes sentences of the grammar"
        return found
    listed = values_by_slot(filled.word_lists)
    slots = [
        (span.name, " ".join(parse.words[span.start : span.end]), value)
        for span, value in zip(parse.spans, span_values(parse, listed), strict=True)
    ]
    return Match(parse, slots)


class _Matcher:
    """Follows every way to read the tokens of a text as words of the grammar."""

    def __init__(self, grammar: Grammar, text: str) -> None:
        self._parser = Parser(grammar)
        self._has_wildcard = WILDCARD in grammar.words
        self._text = text
        self._tokens = list(_TOKEN.finditer(text))
        self._keys = [_key(token[0]) for token in self._tokens]
        self._words_by_first_key: dict[str, list[tuple[str, list[str]]]] = defaultdict(list)
        for word in grammar.words:
            if word != WILDCARD and (keys := _keys_of_word(word)):
                self._words_by_first_key[keys[0]].append((word, keys))
        # For each gap between tokens, the cheapest reading that leads to each parser state.
        self._gaps: list[dict[State, _Reading]] = [{} for _ in range(len(self._tokens) + 1)]

    def sentence(self) -> Words | Departure:
        self._gaps[0][self._parser.start] = _Reading(0, ())
        for gap in range(len(self._tokens)):
            for state, reading in self._gaps[gap].items():
                self._extend(gap, state, reading)
        whole = [reading for state, reading in self._gaps[-1].items() if self._is_final(state)]
        return min(whole).words if whole else self._departure()

    def _extend(self, gap: int, state: State, reading: _Reading) -> None:
        if _is_punctuation(self._keys[gap]):
            self._keep(gap + 1, state, _Reading(reading.cost + _RESPELLING_COST, reading.words))
        for word, end, cost in self._words_from(gap):
            if step := self._parser.step(state, word):
                self._keep(end, step[0], _Reading(reading.cost + cost, (*reading.words, word)))

    def _words_from(self, gap: int) -> Iterator[tuple[str, int, int]]:
        """Each word that can be read from `gap`, the gap after it, and its cost."""
        for word, keys in self._words_by_first_key.get(self._keys[gap], ()):
            if end := self._end_of(keys, gap):
                yield word, end, _RESPELLING_COST
        for word, end in self._exact_words_from(gap):
            yield word, end, _WILDCARD_COST if word == WILDCARD else 0
        if self._has_wildcard and not _is_punctuation(self._keys[gap]):
            for end in range(gap + 1, len(self._gaps)):
                yield WILDCARD, end, _WILDCARD_COST * (end - gap)

    def _exact_words_from(self, gap: int) -> Iterator[tuple[str, int]]:
        """The stretches of text from `gap` up to the next white space, as they are written."""
        start = self._tokens[gap].start()
        for last in range(gap, len(self._tokens)):
            word = self._text[start : self._tokens[last].end()]
            if len(word.split()) > 1:
                return
            yield word, last + 1

    def _end_of(self, keys: list[str], gap: int) -> int | None:
        matched = 0
        for position in range(gap, len(self._keys)):
            if self._keys[position] == keys[matched]:
                matched += 1
                if matched == len(keys):
                    return position + 1
            elif not _is_punctuation(self._keys[position]):
                break
        return None

    def _keep(self, gap: int, state: State, reading: _Reading) -> None:
        self._gaps[gap][state] = min(reading, self._gaps[gap].get(state, reading))

    def _is_final(self, state: State) -> bool:
        return self._parser.final(state) is not None

    def _departure(self) -> Departure:
        gap = max(number for number, readings in enumerate(self._gaps) if readings)
        readings = self._gaps[gap]
        token = self._tokens[gap] if gap < len(self._tokens) else None
        word_sets = [words for state in readings for words in self._parser.expected(state)]
        return Departure(
            accepted=min(readings.values()).words,
            offset=token.start() if token else len(self._text),
            found=token[0] if token else None,
            expected=sorted({word for word_set in word_sets for word in word_set.words}),
            could_end=any(map(self._is_final, readings)),
        )


def _key(token: str) -> str:
    return _IGNORED_IN_TOKEN.sub("", unicodedata.normalize("NFD", token.casefold()))


def _keys_of_word(word: str) -> list[str]:
    """Punctuation counts only in a word that has nothing else, such as "+"."""
    keys = [_key(token) for token in _TOKEN.findall(unicodedata.normalize("NFC", word))]
    return [key for key in keys if not _is_punctuation(key)] or keys


def _is_punctuation(key: str) -> bool:
    return not any(character.isalnum() for character in key)
