"""A sequence model's own best sentences: a beam search over the tokens that the grammar allows."""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

from attrs import frozen

from decoder.grammar.language import Language, State
from decoder.grammar.rules import WILDCARD, Words
from decoder.networks.sequence import EncodedSpeech, Tokens
from decoder.support.arrays import Floats

_WIDTH = 4  # prefixes that the search keeps
_BEAM = 7.0  # nats behind the best prefix or sentence
_WILDCARD_TOKEN_COST = 0.5  # nats; free text would otherwise crowd out every way on from it


class _Prefix(NamedTuple):
    score: float
    tokens: Tokens
    words: Words  # the finished ones
    state: State
    going_on: list[tuple[str, Tokens]]  # the words that may be under way, and what remains of each
    is_between_words: bool


def proposals(encoded: EncodedSpeech, language: Language) -> list[Words]:
    """The best comes first."""
    return _Search(encoded, language).run()


@frozen(eq=False)
class _Search:
    encoded: EncodedSpeech
    language: Language

    def run(self) -> list[Words]:
        finished: dict[Words, float] = {}
        live = [self._between_words(0.0, (), (), self.language.start())]
        while live and len(live[0].tokens) < self.encoded.longest:
            longer: list[_Prefix] = []
            next_token_scores = self.encoded.next_token_scores([prefix.tokens for prefix in live])
            for prefix, (scores, likeliest) in zip(live, next_token_scores, strict=True):
                if self._can_end(prefix):
                    score = prefix.score + float(scores[self.encoded.end])
                    finished[prefix.words] = max(score, finished.get(prefix.words, score))
                longer += self._by_words(prefix, scores)
                if likeliest != self.encoded.end:
                    longer += self._by_wildcard(prefix, likeliest, float(scores[likeliest]))
            live = heapq.nlargest(_WIDTH, longer, key=lambda prefix: prefix.score)
            best = max([*finished.values(), *(prefix.score for prefix in live)], default=0.0)
            live = [prefix for prefix in live if prefix.score > best - _BEAM]
        least = max(finished.values(), default=0.0) - _BEAM
        ranked = heapq.nlargest(_WIDTH, finished, key=finished.__getitem__)
        return [words for words in ranked if finished[words] > least]

    def _can_end(self, prefix: _Prefix) -> bool:
        is_whole = self.language.final(prefix.state) > -math.inf
        return bool(prefix.words) and prefix.is_between_words and is_whole

    def _by_words(self, prefix: _Prefix, scores: Floats) -> Iterator[_Prefix]:
        by_token: dict[int, list[tuple[str, Tokens]]] = {}
        for word, remaining in prefix.going_on:
            by_token.setdefault(remaining[0], []).append((word, remaining[1:]))
        for token in heapq.nlargest(_WIDTH, by_token, key=scores.__getitem__):
            score, tokens = prefix.score + float(scores[token]), (*prefix.tokens, token)
            if unfinished := [(word, rest) for word, rest in by_token[token] if rest]:
                yield _Prefix(score, tokens, prefix.words, prefix.state, unfinished, False)
            for word, rest in by_token[token]:
                if not rest and (step := self.language.step(prefix.state, word)):
                    yield self._between_words(score, tokens, (*prefix.words, word), step[0])

    def _by_wildcard(self, prefix: _Prefix, token: int, token_score: float) -> Iterator[_Prefix]:
        score = prefix.score + token_score - _WILDCARD_TOKEN_COST
        tokens = (*prefix.tokens, token)
        if not prefix.is_between_words:
            return
        if prefix.words[-1:] == (WILDCARD,):
            yield prefix._replace(score=score, tokens=tokens)
        elif WILDCARD in self._expected(prefix.state) and (
            step := self.language.step(prefix.state, WILDCARD)
        ):
            yield self._between_words(score, tokens, (*prefix.words, WILDCARD), step[0])

    def _between_words(self, score: float, tokens: Tokens, words: Words, state: State) -> _Prefix:
        expected = (word for word in self._expected(state) if word != WILDCARD)
        going_on = [(word, self.encoded.tokens_of(word)) for word in expected]
        return _Prefix(score, tokens, words, state, going_on, True)

    def _expected(self, state: State) -> dict[str, None]:
        return dict.fromkeys(word for each in self.language.expected(state) for word in each.words)
