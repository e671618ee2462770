"""Words and phrases that can stand in the same place, mean different things, and sound close."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from decoder.checking.automaton import Automaton
from decoder.checking.closeness import candidate_pairs, distances_of
from decoder.checking.filling import FilledGrammar
from decoder.grammar import State, WordSet
from decoder.grammar.meaning import NO_MEANING, meaning_of
from decoder.grammar.rules import Words
from decoder.lexicon.protocol import Pronounce, Pronunciation
from decoder.support.arrays import Doubles

MAX_CONFUSIONS = 300
_FARTHEST = 1.4  # a pair that is farther apart is seldom confused
_LARGEST_SHARE = 0.2  # of all pairs that may be named, since a list of everything warns of nothing
_MOST_TRIED = 2_000  # pairs that are put into sentences
_TRIES_OF_A_PAIR = 3  # in different places
_MOST_PHRASES = 60_000  # over all places
_MOST_PHONES = 32  # of a phrase; longer ones are compared word by word
_SHORT_LIST = 250  # words, of which each is compared even if a longer phrase must follow


class Confusion(NamedTuple):
    first: Words
    second: Words
    distance: float  # 1 for two words that differ in one pair of unrelated phones
    sentences: tuple[Words, Words]  # that differ in just these


class _Candidate(NamedTuple):
    distance: float
    first: Words
    second: Words
    state: State


class ConfusionSearch:
    def __init__(
        self, filled: FilledGrammar, automaton: Automaton, pronounce: Pronounce, phones: Doubles
    ) -> None:
        """`phones` holds the distance between each two phones."""
        meaning = functools.partial(meaning_of, filled.grammar, filled.word_lists)
        self._meaning_of = functools.cache(meaning)  # one sentence is in many pairs
        self._automaton = automaton
        self._pronounce = pronounce
        self._phones = phones
        self._phrases_left = _MOST_PHRASES
        self._pair_count = 0

    def find(self) -> list[Confusion]:
        """The closest come first. Those that sound exactly the same are left to another search."""
        candidates = [each for state in self._places() for each in self._candidates_at(state)]
        candidates.sort(key=lambda each: each[:3])
        most = min(max(int(_LARGEST_SHARE * self._pair_count), 1), MAX_CONFUSIONS)
        return list(itertools.islice(self._confirmed(candidates), most))

    def _places(self) -> Iterable[State]:
        """The first state for each choice of words."""
        places: dict[tuple[WordSet, ...], State] = {}
        for state in self._automaton.edges:
            places.setdefault(self._automaton.parser.expected(state), state)
        return places.values()

    def _confirmed(self, candidates: Iterable[_Candidate]) -> Iterator[Confusion]:
        tries: Counter[tuple[Words, Words]] = Counter()
        found, total = set(), 0
        for distance, first, second, state in candidates:
            pair = _differing_parts(first, second)
            if pair in found or tries[pair] == _TRIES_OF_A_PAIR:
                continue
            tries[pair] += 1
            total += 1
            sentences = self._sentences(state, first, second)
            if sentences and self._differ_in_meaning(*sentences):
                found.add(pair)
                yield Confusion(*pair, round(distance, 2), sentences)
            if total == _MOST_TRIED:
                return

    def _candidates_at(self, state: State) -> Iterator[_Candidate]:
        phrases = self._phrases_at(state)
        said = [(each, sound) for each in phrases for sound in self._sounds(each)]
        if len(phrases) < 2 or not said:
            return
        self._pair_count += len(phrases) * (len(phrases) - 1) // 2
        sounds = [sound for _, sound in said]
        pairs = candidate_pairs(sounds)
        distances = distances_of(sounds, pairs, self._phones)
        close = np.flatnonzero(distances <= _FARTHEST)
        nearest: dict[tuple[Words, ...], float] = {}  # over all their pronunciations
        for place in close[np.argsort(distances[close], kind="stable")][:_MOST_TRIED]:
            pair = tuple(sorted(said[each][0] for each in pairs[place]))
            nearest.setdefault(pair, float(distances[place]))
        for (first, second), distance in nearest.items():
            if first != second and distance > 0:
                yield _Candidate(distance, first, second, state)

    def _phrases_at(self, state: State) -> list[Words]:
        expected = self._automaton.parser.expected(state)
        words = [(word,) for each in expected for word in each.words]
        whole = itertools.chain.from_iterable(map(_phrases_from, expected))
        both = itertools.chain(words if len(words) <= _SHORT_LIST else (), whole)
        phrases = list(dict.fromkeys(itertools.islice(both, self._phrases_left)))
        self._phrases_left -= len(phrases)
        return phrases

    def _sounds(self, phrase: Words) -> Sequence[Pronunciation]:
        """Every way to say a word, and the usual way to say several."""
        words = [self._pronounce(word) for word in phrase]
        if len(words) > 1 and all(words):
            words = [[tuple(phone for each in words for phone in each[0])]]
        return [each for each in words[0] if len(each) <= _MOST_PHONES] if len(words) == 1 else []

    def _sentences(self, state: State, first: Words, second: Words) -> tuple[Words, Words] | None:
        """Two that begin alike and end alike."""
        prefix = self._automaton.prefixes[state]
        targets = [self._after(state, first), self._after(state, second)]
        for own, other in (targets, targets[::-1]):
            ending = None if own is None else self._automaton.ending(own)
            end = None if ending is None else self._after(other, ending)
            if ending is not None and end is not None and self._automaton.is_final(end):
                return prefix + first + ending, prefix + second + ending
        return None

    def _after(self, state: State | None, words: Words) -> State | None:
        for word in words:
            step = state and self._automaton.parser.step(state, word)
            state = step[0] if step else None
        return state

    def _differ_in_meaning(self, one: Words, other: Words) -> bool:
        """Where a grammar gives no meaning, a program has only the text to go by."""
        return (
            self._meaning_of(one) != self._meaning_of(other) or self._meaning_of(one) == NO_MEANING
        )


def _phrases_from(start: WordSet) -> Iterator[Words]:
    pending: list[tuple[Words, WordSet]] = [((), start)]
    while pending:
        words, point = pending.pop()
        if words and point.ends_phrase:
            yield words
        pending += (((*words, word), after) for word, after in point.after.items())


def _differing_parts(first: Words, second: Words) -> tuple[Words, Words]:
    while min(len(first), len(second)) > 1 and first[0] == second[0]:
        first, second = first[1:], second[1:]
    while min(len(first), len(second)) > 1 and first[-1] == second[-1]:
        first, second = first[:-1], second[:-1]
    return first, second
