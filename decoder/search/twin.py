"""The search in plain Python, to check the kernels against and to read before them.

This is textbook token passing, with no cells, no trees and no pruning. A token guesses the phone
that will follow it when it enters a unit, where the kernels wait and see.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from decoder.acoustics.interface import Position, Tuning, Units
from decoder.grammar.language import Language, State
from decoder.lexicon.protocol import Pronounce, Pronunciation
from decoder.support.arrays import IMPOSSIBLE, Floats


class Token(NamedTuple):
    score: float
    words: tuple[str, ...]


class Place(NamedTuple):
    """Tokens in the same place have the same future."""

    state: State  # after the current word
    phones: Pronunciation
    is_filler: bool = False
    phone_index: int = 0
    right: int = 0  # the context class that the next phone must have
    unit: int = 0
    unit_state: int = 0  # index into `Units.states`


Move = tuple[Place, Token]


@frozen
class Twin:
    language: Language
    pronounce: Pronounce
    units: Units
    tuning: Tuning
    skip_words: Sequence[Pronunciation] = ()
    hesitations: Sequence[Pronunciation] = ()

    def best_sentence(self, scores: Floats) -> Token | None:
        silence = self.units.context[self.units.silence]
        moves = list(self._enter_words(None, Token(0.0, ())))
        tokens: dict[Place, Token] = {}
        for frame_scores in scores:
            tokens = {}
            for place, token in moves:
                column = self.units.states[place.unit_state]["column"]
                score = token.score + float(frame_scores[column])
                if score > (tokens[place].score if place in tokens else IMPOSSIBLE):
                    tokens[place] = Token(score, token.words)
            moves = [move for place, token in tokens.items() for move in self._move(place, token)]

        sentences = []
        for place, token in tokens.items():
            if place.phone_index == len(place.phones) - 1 and place.right == silence:
                leave = float(self.units.states[place.unit_state]["leave"])
                score = token.score + leave + self.language.final(place.state)
                if score > IMPOSSIBLE:
                    sentences.append(Token(score, token.words))
        return max(sentences, default=None)

    def _move(self, place: Place, token: Token) -> Iterator[Move]:
        for distance, transition in enumerate(("stay", "step", "skip")):
            target = place.unit_state + distance
            if target < self.units.first_state[place.unit + 1]:
                score = token.score + float(self.units.states[target][transition])
                yield place._replace(unit_state=target), Token(score, token.words)

        score = token.score + float(self.units.states[place.unit_state]["leave"])
        if score == IMPOSSIBLE:
            return
        if place.phone_index == len(place.phones) - 1:
            yield from self._enter_words(place, Token(score, token.words))
        else:
            left = self.units.context[place.phones[place.phone_index]]
            following = place._replace(phone_index=place.phone_index + 1)
            yield from self._enter_phone(following, left, Token(score, token.words))

    def _enter_words(self, after: Place | None, token: Token) -> Iterator[Move]:
        context = self.units.context
        state = self.language.start() if after is None else after.state
        left = context[self.units.silence if after is None else after.phones[-1]]
        for place, entered in self._next_words(state, token):
            if after is not None and context[place.phones[0]] != after.right:
                continue
            if after is not None and place.is_filler and place.phones == after.phones:
                continue
            own_left = context[self.units.silence] if place.is_filler else left
            yield from self._enter_phone(place, own_left, entered)

    def _next_words(self, state: State, token: Token) -> Iterator[Move]:
        for phone in (self.units.silence, *self.units.noises):
            cost = self.tuning.pause_cost if phone == self.units.silence else self.tuning.noise_cost
            yield Place(state, (phone,), is_filler=True), Token(token.score - cost, token.words)
        is_start = state == self.language.start()
        fillers = [] if is_start else list(self.hesitations)
        if is_start or self.language.final(state) > IMPOSSIBLE:
            fillers += self.skip_words
        skipped = token.score - self.language.word_cost(state) - self.tuning.skip_cost
        for phones in fillers:
            yield Place(state, phones), Token(skipped, token.words)
        for word_set in self.language.expected(state):
            for word in word_set.words:
                if (step := self.language.step(state, word)) is None:
                    continue
                score = token.score - self.language.word_cost(state) + step[1]
                for phones in self.pronounce(word):
                    place = Place(step[0], phones)
                    yield place, Token(score, (*token.words, word))

    def _enter_phone(self, place: Place, left: int, token: Token) -> Iterator[Move]:
        units, phones, index = self.units, place.phones, place.phone_index
        if index == len(phones) - 1:
            position = Position.LAST if index else Position.ALONE
            rights = list(range(units.by_context.shape[-1]))
        else:
            position = Position.INSIDE if index else Position.FIRST
            rights = [int(units.context[phones[index + 1]])]
        for right in rights:
            unit = int(units.by_context[position, phones[index], left, right])
            for state in range(units.first_state[unit], units.first_state[unit + 1]):
                entered = Token(token.score + float(units.states[state]["enter"]), token.words)
                yield place._replace(right=right, unit=unit, unit_state=state), entered
