"""Finding different sentences that have the same phones.

Two such sentences share some words, and then part at two words of which one sounds like the
beginning of the other. From there the one that is behind must keep matching the other's phones.
"""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from decoder.checking.automaton import MAX_STEPS, Automaton
from decoder.grammar import State, WordSet
from decoder.grammar.rules import Words
from decoder.lexicon.protocol import Pronounce, Pronunciation
from decoder.lexicon.sound_index import SoundIndex

MAX_DIFFERING_WORDS = 12  # of both sentences together
_MAX_WORDS_COMPARED = 500_000


class _Side(NamedTuple):
    state: State
    words: Words  # since the sentences parted


class _Race(NamedTuple):
    behind: _Side
    ahead: _Side
    lead: Pronunciation  # what `ahead` has said and `behind` has not


class SoundAlikeSearch:
    def __init__(self, automaton: Automaton, pronounce: Pronounce) -> None:
        self.is_exhaustive = automaton.is_complete
        self._automaton = automaton
        self._pronounce = pronounce
        self._sounds: dict[tuple[WordSet, ...], SoundIndex] = {}
        self._words_compared = 0
        self._seen: set[tuple[State, State, Pronunciation]] = set()
        self._last_step = automaton.steps + MAX_STEPS

    def find(self, most: int) -> list[tuple[Words, Words]]:
        """Pairs of whole sentences, one for each way in which their words differ."""
        found = list(islice(self._distinct_pairs(), most))
        self.is_exhaustive &= len(found) < most
        return found

    def _distinct_pairs(self) -> Iterator[tuple[Words, Words]]:
        differences = set()
        for prefix, race in self._partings():
            for first, second, ending in self._run(race):
                if (difference := frozenset([first, second])) not in differences:
                    differences.add(difference)
                    yield prefix + first + ending, prefix + second + ending

    def _partings(self) -> Iterator[tuple[Words, _Race]]:
        """Homophones come first, since they are far likelier to lead to a pair."""
        for wants_lead in (False, True):
            for state in self._automaton.edges:
                if self._is_spent():
                    return
                start = _Side(state, ())
                for short, long, lead in self._overlapping_words(state, wants_lead):
                    if self._is_spent():
                        return
                    race = _Race(self._say(start, short), self._say(start, long), lead)
                    yield self._automaton.prefixes[state], race

    def _overlapping_words(
        self, state: State, wants_lead: bool
    ) -> Iterator[tuple[str, str, Pronunciation]]:
        sounds = self._expected_sounds(state)
        for phones, short in sounds.entries:
            self._words_compared += 1
            for longer, long in sounds.beginning_with(phones):
                lead = longer[len(phones) :]
                if lead and not wants_lead:
                    break
                is_homophone = not lead and short < long
                is_beginning = bool(lead) and short != long
                if is_beginning if wants_lead else is_homophone:
                    yield short, long, lead

    def _expected_sounds(self, state: State) -> SoundIndex:
        expected = self._automaton.parser.expected(state)
        if expected not in self._sounds:
            words = {word for word_set in expected for word in word_set.words}
            self._sounds[expected] = SoundIndex(words, self._pronounce)
            self._words_compared += len(self._sounds[expected].entries)
        return self._sounds[expected]

    def _run(self, start: _Race) -> Iterator[tuple[Words, Words, Words]]:
        """The words of both sides up to where they agree again, and an ending that they share."""
        pending = deque([start])
        while pending and not self._is_spent():
            race = behind, ahead, lead = pending.popleft()
            if not lead and (ending := self._shared_ending(behind.state, ahead.state)) is not None:
                yield behind.words, ahead.words, ending
            elif len(behind.words) + len(ahead.words) >= MAX_DIFFERING_WORDS:
                self.is_exhaustive = False
            elif (behind.state, ahead.state, lead) not in self._seen:
                self._seen.add((behind.state, ahead.state, lead))
                pending.extend(self._continuations(race))

    def _shared_ending(self, first: State, second: State) -> Words | None:
        if first is second:
            ending = self._automaton.ending(first)
            self.is_exhaustive &= ending is not None
            return ending
        return () if self._automaton.is_final(first) and self._automaton.is_final(second) else None

    def _continuations(self, race: _Race) -> Iterator[_Race]:
        for phones, word in self._expected_sounds(race.behind.state).agreeing_with(race.lead):
            if self._is_spent():
                return
            moved = self._say(race.behind, word)
            if len(phones) <= len(race.lead):
                yield _Race(moved, race.ahead, race.lead[len(phones) :])
            else:
                yield _Race(race.ahead, moved, phones[len(race.lead) :])

    def _say(self, side: _Side, word: str) -> _Side:
        return _Side(self._automaton.step(side.state, word), (*side.words, word))

    def _is_spent(self) -> bool:
        is_spent = self._automaton.steps >= self._last_step
        is_spent |= self._words_compared > _MAX_WORDS_COMPARED
        self.is_exhaustive &= not is_spent
        return is_spent
