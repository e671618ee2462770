"""A path as a sequence model reads it: each segment with its text, tokens and scores."""

import functools
import itertools
from collections.abc import Collection, Sequence

from attrs import evolve, frozen
from rapidfuzz.distance import Levenshtein

from decoder.grammar.rules import WILDCARD
from decoder.networks.sequence import Listener, Tokens
from decoder.recognition.rescoring.comparison import letters_of, spoken_words
from decoder.search.paths import Path, Segment


@frozen(kw_only=True)
class Piece:
    segment: Segment  # a wildcard has got its text
    text: str  # as the model would write it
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
    names: Collection[str]  # words that the model may spell in its own way

    def is_free(self, segment: Segment) -> bool:
        """Whether the model may write what it likes there."""
        return segment.word == WILDCARD or segment.word in self.names

    def read(self, path: Path) -> Reading:
        segments = sorted(path.segments + path.skipped, key=lambda each: each.start)
        texts: list[str] = []
        for index, segment in enumerate(segments):
            texts.append(self._text(segment, texts, segments[index + 1 :]))
        scores = iter(self._scores((*self._tokens(texts), self.listener.end)))
        pieces = []
        for segment, text in zip(segments, texts, strict=True):
            tokens = self._tokens([text])
            pieces.append(
                Piece(
                    segment=evolve(segment, text=text) if segment.word == WILDCARD else segment,
                    text=text,
                    tokens=tokens,
                    scores=[next(scores) for _ in tokens],
                )
            )
        return Reading(pieces=pieces, end_score=next(scores))

    def _text(self, segment: Segment, before: Sequence[str], after: Sequence[Segment]) -> str:
        fixed = [each.word for each in itertools.takewhile(self._is_fixed, after)]
        if self.is_free(segment):
            return self._free_text(before, fixed, after)
        return segment.word or self._skip_phrase(before, fixed, is_last=len(fixed) == len(after))

    def _free_text(
        self, before: Sequence[str], fixed: Sequence[str], after: Sequence[Segment]
    ) -> str:
        """All that the model hears from here on, up to where the rest of the sentence begins.

        A shorter text is always likelier, so its probability cannot tell where it ends.
        """
        heard = spoken_words(transcript_of(self._unprompted, self._tokens(before)))
        sequel = letters_of("".join(fixed))
        is_open = any(map(self.is_free, after))
        if is_open and not sequel:
            return " ".join(heard[:1])

        def mismatch(end: int) -> int:
            rest = letters_of("".join(heard[end:]))
            return Levenshtein.distance(rest[: len(sequel)] if is_open else rest, sequel)

        return " ".join(heard[: min(range(len(heard), -1, -1), key=mismatch)])

    def _skip_phrase(self, before: Sequence[str], fixed: Sequence[str], is_last: bool) -> str:
        """That after which the sentence is likeliest. The model often leaves out "uh"."""
        # Only the first tokens that follow tell the phrases apart.
        sequel = (*self._tokens(fixed), *([self.listener.end] if is_last else []))[:3]
        texts = {
            each: (*self._tokens([*before, each]), *sequel) for each in ("", *self.skip_phrases)
        }
        self.listener.outlooks([each[: self.listener.longest][:-1] for each in texts.values()])
        return max(texts, key=lambda each: sum(self._scores(texts[each])))

    def _is_fixed(self, segment: Segment) -> bool:
        return bool(segment.word) and not self.is_free(segment)

    def _tokens(self, texts: Sequence[str]) -> Tokens:
        return tuple(token for text in texts if text for token in self.listener.tokens_of(text))

    def _scores(self, tokens: Tokens) -> list[float]:
        """Tokens beyond what the recording can hold are scored in the last place that it has."""
        ends = (min(end, self.listener.longest) for end in range(len(tokens)))
        outlooks = self.listener.outlooks([tokens[:end] for end in ends])
        return [float(each.scores[token]) for each, token in zip(outlooks, tokens, strict=True)]

    @functools.cached_property
    def _unprompted(self) -> Listener:
        """The prompt has samples of the word lists, on which free text must not depend."""
        return self.listener.without_prompt()


def transcript_of(listener: Listener, before: Tokens = (), draft: Tokens = ()) -> str:
    """The likeliest token each time, in the spelling of the `draft` while that is as good."""
    tokens = before
    while len(tokens) < listener.longest:
        ((scores, token),) = listener.outlooks([tokens])
        drafted = draft[len(tokens) :][:1] if draft[: len(tokens)] == tokens else ()
        token = max((*drafted, token), key=scores.__getitem__)
        if token == listener.end:
            break
        tokens += (token,)
    return listener.text_of(tokens[len(before) :])
