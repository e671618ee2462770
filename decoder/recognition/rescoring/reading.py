"""A path as a sequence model reads it: each segment with its text, tokens and scores."""

import functools
import itertools
from collections.abc import Collection, Mapping, Sequence

from attrs import evolve, frozen
from rapidfuzz.distance import Levenshtein

from decoder.grammar.rules import WILDCARD
from decoder.networks.sequence import EncodedSpeech, Tokens
from decoder.recognition.rescoring.comparison import letters_of, spoken_words
from decoder.search.paths import Path, Segment

_PLAUSIBLE_END = -5.0  # a log probability


@frozen(kw_only=True)
class Piece:
    segment: Segment  # a wildcard has got its text
    text: str  # as the model would write it
    tokens: Tokens
    score: float  # the log probability of those


@frozen(kw_only=True)
class Reading:
    pieces: Sequence[Piece]  # in spoken order, with the skip words
    end_score: float

    @property
    def tokens(self) -> Tokens:
        return tuple(token for piece in self.pieces for token in piece.tokens)

    @property
    def score(self) -> float:
        return sum(piece.score for piece in self.pieces) + self.end_score


@frozen(eq=False)
class Reader:
    encoded: EncodedSpeech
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
        tokens = [self._tokens([text]) for text in texts]
        *scores, end_score = _piece_scores(self.encoded, tokens)
        pieces = [
            Piece(
                segment=evolve(segment, text=text) if segment.word == WILDCARD else segment,
                text=text,
                tokens=own,
                score=score,
            )
            for segment, text, own, score in zip(segments, texts, tokens, scores, strict=True)
        ]
        return Reading(pieces=pieces, end_score=end_score)

    def without_prompt(self, reading: Reading) -> list[float]:
        """The score that each piece gets then."""
        return _piece_scores(self._plain, [each.tokens for each in reading.pieces])[:-1]

    def _text(self, segment: Segment, before: Sequence[str], after: Sequence[Segment]) -> str:
        following = [each.word for each in after if each.word]
        fixed = list(itertools.takewhile(lambda word: word != WILDCARD, following))
        if self.is_free(segment):
            return self._free_text(before, fixed, is_open=len(fixed) < len(following))
        return segment.word or self._skip_phrase(before, fixed, is_last=len(fixed) == len(after))

    def _free_text(self, before: Sequence[str], fixed: Sequence[str], is_open: bool) -> str:
        """What the plain transcript has between the other words of the sentence.

        A shorter text is always likelier, so its ends are found by spelling, not by probability.
        The `fixed` words follow it, and after them comes another wildcard if it `is_open`.
        """
        heard, opening = self.plain_transcript, letters_of("".join(before))
        starts = range(len(heard) + 1)
        heard = heard[min(starts, key=lambda start: _mismatch(heard[:start], opening)) :]
        sequel = letters_of("".join(fixed))
        if is_open and not sequel:
            return " ".join(heard[:1])
        compared = len(sequel) if is_open else None
        ends = range(len(heard), -1, -1)
        end = min(ends, key=lambda end: _mismatch(heard[end:], sequel, compared))
        if end == 0 or _mismatch(heard[end:], sequel, compared) == 0:
            return " ".join(heard[:end])
        last = self._parted([*before, *heard[: end - 1]], heard[end - 1], fixed)
        return " ".join([*heard[: end - 1], last])

    def _parted(self, before: Sequence[str], word: str, fixed: Sequence[str]) -> str:
        """The transcript may have run a word into the next, as "gardenette" for "garden at"."""
        lengths = range(len(word) - 1, len(word) // 2, -1) if fixed else ()
        forms = [word, *(word[:length].lower() for length in lengths)]
        return _likeliest(
            self._plain, {each: self._tokens([*before, each, *fixed[:2]]) for each in forms}
        )

    def _skip_phrase(self, before: Sequence[str], fixed: Sequence[str], is_last: bool) -> str:
        """That after which the sentence is likeliest. The model often leaves out "uh"."""
        # Only the first tokens that follow tell the phrases apart.
        sequel = (*self._tokens(fixed), *([self.encoded.end] if is_last else []))[:3]
        texts = {
            each: (*self._tokens([*before, each]), *sequel) for each in ("", *self.skip_phrases)
        }
        return _likeliest(self.encoded, texts)

    def _tokens(self, texts: Sequence[str]) -> Tokens:
        return tuple(token for text in texts if text for token in self.encoded.tokens_of(text))

    @functools.cached_property
    def plain_transcript(self) -> list[str]:
        """It is made without the prompt, whose words the model tends to hear whether they were said
        or not.
        """
        return spoken_words(transcript_of(self._plain))

    @functools.cached_property
    def _plain(self) -> EncodedSpeech:
        return self.encoded.without_prompt()


def transcript_of(encoded: EncodedSpeech, draft: Tokens = ()) -> str:
    """The likeliest token each time, in the spelling of the `draft` while that is as good."""
    tokens: Tokens = ()
    while len(tokens) < encoded.longest:
        ((scores, token),) = encoded.next_token_scores([tokens])
        drafted = draft[len(tokens) :][:1] if draft[: len(tokens)] == tokens else ()
        token = max((*drafted, token), key=scores.__getitem__)
        # After so little audio it often begins again, where it could as well have ended.
        begins_again = bool(tokens) and scores[tokens[0]] == scores[token]
        if token == encoded.end or (begins_again and scores[encoded.end] > _PLAUSIBLE_END):
            break
        tokens += (token,)
    return encoded.text_of(tokens)


def _mismatch(words: Sequence[str], letters: str, compared: int | None = None) -> int:
    return Levenshtein.distance(letters_of("".join(words))[:compared], letters)


def _likeliest(encoded: EncodedSpeech, texts: Mapping[str, Tokens]) -> str:
    prefixes = [each[: encoded.longest][:-1] for each in texts.values()]
    encoded.next_token_scores(prefixes)  # They are scored all at once, and remembered.
    return max(texts, key=lambda each: sum(token_scores(encoded, texts[each])))


def _piece_scores(encoded: EncodedSpeech, pieces: Sequence[Tokens]) -> list[float]:
    """The log probability of each piece, and then that of the end."""
    pieces = [*pieces, (encoded.end,)]
    scores = iter(token_scores(encoded, tuple(itertools.chain.from_iterable(pieces))))
    return [sum(itertools.islice(scores, len(each))) for each in pieces]


def token_scores(encoded: EncodedSpeech, tokens: Tokens) -> list[float]:
    """Tokens beyond what the recording can hold are scored in the last place that it has."""
    ends = (min(end, encoded.longest) for end in range(len(tokens)))
    next_token_scores = encoded.next_token_scores([tokens[:end] for end in ends])
    return [
        float(each.scores[token]) for each, token in zip(next_token_scores, tokens, strict=True)
    ]
