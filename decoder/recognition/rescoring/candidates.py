"""Sentences as a sequence model sees them: their scores, and its own search under the grammar."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from decoder.grammar.language import Language, State
from decoder.support.arrays import Floats

Tokens = tuple[int, ...]
Words = tuple[str, ...]

_WIDTH = 6  # prefixes that the search keeps
_BEAM = 12.0  # nats behind the best prefix or sentence


class _Prefix(NamedTuple):
    score: float
    tokens: Tokens
    words: Words  # the finished ones
    state: State
    going_on: list[tuple[str, Tokens]]  # the words that may be under way, and what remains of each


@frozen(eq=False)
class TextScorer:
    """A sequence model that has heard one recording."""

    tokens_of: Callable[[str], Tokens]
    next_scores: Callable[[Sequence[Tokens]], Floats]  # [prefix, token]
    end: int  # the token
    longest: int  # in tokens

    def score(self, sentences: Sequence[Words]) -> list[float]:
        """The log probability of each sentence, or of as much of it as the model can read."""
        texts = [self._text(words)[: self.longest] for words in sentences]
        prefixes = list(dict.fromkeys(text[:end] for text in texts for end in range(len(text))))
        rows = dict(zip(prefixes, self.next_scores(prefixes), strict=True))
        return [
            sum(float(rows[text[:end]][token]) for end, token in enumerate(text)) for text in texts
        ]

    def propose(self, language: Language) -> list[Words]:
        """The model's own best sentences: a beam search over the tokens that the grammar allows."""
        finished: dict[Words, float] = {}
        live = [self._between_words(language, 0.0, (), (), language.start())]
        while live and len(live[0].tokens) < self.longest:
            longer: list[_Prefix] = []
            for prefix, row in zip(live, self.next_scores([p.tokens for p in live]), strict=True):
                if self._can_end(language, prefix):
                    finished[prefix.words] = prefix.score + float(row[self.end])
                longer.extend(self._extend(language, prefix, row))
            live = heapq.nlargest(_WIDTH, longer, key=lambda prefix: prefix.score)
            best = max([*finished.values(), *(prefix.score for prefix in live)], default=0.0)
            live = [prefix for prefix in live if prefix.score > best - _BEAM]
        return heapq.nlargest(_WIDTH, finished, key=finished.__getitem__)

    def _text(self, words: Words) -> Tokens:
        return (*(token for word in words for token in self.tokens_of(word)), self.end)

    def _can_end(self, language: Language, prefix: _Prefix) -> bool:
        is_between_words = len(prefix.tokens) == len(self._text(prefix.words)) - 1
        return bool(prefix.words) and is_between_words and language.final(prefix.state) > -math.inf

    def _extend(self, language: Language, prefix: _Prefix, row: Floats) -> Iterator[_Prefix]:
        by_token: dict[int, list[tuple[str, Tokens]]] = {}
        for word, remaining in prefix.going_on:
            by_token.setdefault(remaining[0], []).append((word, remaining[1:]))
        for token in heapq.nlargest(_WIDTH, by_token, key=row.__getitem__):
            score, tokens = prefix.score + float(row[token]), (*prefix.tokens, token)
            if unfinished := [(word, rest) for word, rest in by_token[token] if rest]:
                yield _Prefix(score, tokens, prefix.words, prefix.state, unfinished)
            for word, rest in by_token[token]:
                if not rest and (step := language.step(prefix.state, word)):
                    words = (*prefix.words, word)
                    yield self._between_words(language, score, tokens, words, step[0])

    def _between_words(
        self, language: Language, score: float, tokens: Tokens, words: Words, state: State
    ) -> _Prefix:
        expected = dict.fromkeys(word for each in language.expected(state) for word in each.words)
        return _Prefix(score, tokens, words, state, [(w, self.tokens_of(w)) for w in expected])
