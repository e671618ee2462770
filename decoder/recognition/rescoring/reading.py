"""A path as a sequence model reads it: each segment with its text, tokens and scores."""

import itertools
from collections.abc import Sequence

from attrs import evolve, frozen

from decoder.grammar.rules import WILDCARD
from decoder.networks.sequence import Listener, Tokens
from decoder.search.paths import Path, Segment


@frozen(kw_only=True)
class Piece:
    segment: Segment  # a wildcard or a skip word has got its text
    tokens: Tokens
    scores: Sequence[float]  # of each token


@frozen(kw_only=True)
class Reading:
    pieces: Sequence[Piece]  # in spoken order, with the skip words
    end_score: float

    @property
    def tokens(self) -> Tokens:
        return tuple(token for piece in self.pieces for token in piece.tokens)

    @property
    def score(self) -> float:
        return sum(sum(piece.scores) for piece in self.pieces) + self.end_score


@frozen(eq=False)
class Reader:
    listener: Listener
    skip_phrases: Sequence[str]

    def read(self, path: Path) -> Reading:
        listener, pieces = self.listener, []
        segments = sorted(path.segments + path.skipped, key=lambda each: each.start)
        before: Tokens = ()
        for index, segment in enumerate(segments):
            if _is_fixed(segment):
                tokens = listener.tokens_of(segment.word)
            else:
                tokens = self._best_filling(segment, before, self._sequel(segments[index + 1 :]))
                segment = evolve(segment, text=listener.text_of(tokens).strip())
            pieces.append((segment, tokens))
            before += tokens
        scores = iter(self._scores((*before, listener.end)))
        return Reading(
            pieces=[
                Piece(segment=segment, tokens=tokens, scores=[next(scores) for _ in tokens])
                for segment, tokens in pieces
            ],
            end_score=next(scores),
        )

    def transcript(self, before: Tokens = (), draft: Tokens = ()) -> Tokens:
        """The likeliest token each time, in the spelling of the `draft` while that is as good."""
        tokens = before
        while len(tokens) < self.listener.longest:
            ((scores, token),) = self.listener.outlooks([tokens])
            drafted = draft[len(tokens) :][:1] if draft[: len(tokens)] == tokens else ()
            token = max((*drafted, token), key=scores.__getitem__)
            if token == self.listener.end:
                break
            tokens += (token,)
        return tokens[len(before) :]

    def _best_filling(self, segment: Segment, before: Tokens, sequel: Tokens) -> Tokens:
        """That after which the rest of the sentence is likeliest."""
        if segment.word == WILDCARD:
            free = self.transcript(before)
            ends = [end for end in range(1, len(free)) if self._begins_word(free[end:])]
            fillings = [free[:end] for end in (*ends, len(free))]
        else:
            fillings = [(), *map(self.listener.tokens_of, self.skip_phrases)]
        # Only the first tokens of the sequel tell the fillings apart.
        texts = [(*before, *filling, *sequel[:3]) for filling in fillings]
        self.listener.outlooks([text[: self.listener.longest][:-1] for text in texts])
        totals = [sum(self._scores(text)) for text in texts]
        return fillings[totals.index(max(totals))]

    def _sequel(self, segments: Sequence[Segment]) -> Tokens:
        """As far as it is known."""
        fixed = list(itertools.takewhile(_is_fixed, segments))
        tokens = tuple(token for each in fixed for token in self.listener.tokens_of(each.word))
        return (*tokens, self.listener.end) if len(fixed) == len(segments) else tokens

    def _scores(self, tokens: Tokens) -> list[float]:
        """Tokens beyond what the recording can hold are scored in the last place that it has."""
        ends = (min(end, self.listener.longest) for end in range(len(tokens)))
        outlooks = self.listener.outlooks([tokens[:end] for end in ends])
        return [float(each.scores[token]) for each, token in zip(outlooks, tokens, strict=True)]

    def _begins_word(self, tokens: Tokens) -> bool:
        return self.listener.text_of(tokens[:1]).startswith(" ")


def _is_fixed(segment: Segment) -> bool:
    return segment.word not in ("", WILDCARD)
