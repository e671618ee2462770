"""What rescoring asks of a sequence model, which hears speech as text."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from decoder.support.arrays import Floats

Tokens = tuple[int, ...]


class NextTokenScores(NamedTuple):
    """What may follow some tokens."""

    scores: Floats  # [token]: log probabilities
    likeliest: int  # among words and punctuation


class EncodedSpeech(Protocol):
    """A sequence model that has heard one recording."""

    @property
    def end(self) -> int:
        """The token after the last."""

    @property
    def longest(self) -> int:
        """The most tokens that the recording can hold."""

    def tokens_of(self, text: str, /) -> Tokens: ...

    def text_of(self, tokens: Tokens, /) -> str:
        """It begins with a space if they begin a word."""

    def next_token_scores(self, prefixes: Sequence[Tokens]) -> list[NextTokenScores]:
        """Asking for many at once costs little more than for one, and asking again nothing."""

    def without_prompt(self) -> "EncodedSpeech":
        """It stands for the same recording."""


class SequenceModel(Protocol):
    @property
    def sample_rate(self) -> int: ...

    @property
    def longest_seconds(self) -> float: ...

    def encode(self, samples: Floats, prompt: str, language: str | None) -> EncodedSpeech: ...
