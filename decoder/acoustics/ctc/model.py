"""A CTC vocabulary as an acoustic model, for scores that a network has computed."""

import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from decoder import limits
from decoder.acoustics.ctc.units import ctc_units
from decoder.acoustics.hearing import unadapted
from decoder.acoustics.interface import Acoustics, Features, Hearing, Scorer, Tuning
from decoder.errors import ModelError
from decoder.lexicon.protocol import Advice, Pronunciation
from decoder.support.arrays import Floats, Ints

_TUNING = Tuning(
    beam=50.0,
    word_weight=0.0,
    pause_cost=0.0,
    noise_cost=0.0,
    misfit=0.6,
    least_beam_share=0.3,
    calibration="tokens",
    rescoring_weight=3.0,
)
_WORD_START = "\N{LOWER ONE EIGHTH BLOCK}"  # SentencePiece's mark
_DELIMITERS = (" ", "|")  # the first that the vocabulary has
_LOWEST_SCORE = -1e4  # in place of -inf, so that some path always exists
_HIGHEST_SCORE = 1e-3  # a log probability, with room for rounding


class CtcModel:
    """The vocabulary of your own CTC network. Pass it as `model=`, and call `decode_scores`.

    Args:
        vocabulary: The token of each column: letters, or SentencePiece word pieces.
            A token "|" or " " parts words.
        blank: The column of the blank.
        frame_rate: Frames a second, for word times.
        blank_cost: Nats taken off the blank, for a network that drops letters when unsure.
    """

    name = "CTC"
    sample_rate = 16_000
    tuning = _TUNING
    dictionary = None

    def __init__(
        self,
        vocabulary: Sequence[str],
        *,
        blank: int = 0,
        frame_rate: float = 50.0,
        blank_cost: float = 0.0,
    ) -> None:
        tokens = _checked(vocabulary, blank, frame_rate)
        self.frame_rate = frame_rate
        self._blank = blank % len(tokens)
        self._blank_cost = blank_cost
        self._ids = {token: index for index, token in enumerate(tokens) if index != self._blank}
        self._delimiter = next((self._ids[mark] for mark in _DELIMITERS if mark in self._ids), None)
        has_pieces = any(token.startswith(_WORD_START) for token in tokens)
        self._word_start = _WORD_START if has_pieces else ""
        self.units = ctc_units(tokens, self._blank, self._delimiter)

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        """The word's tokens, in whichever case the vocabulary has."""
        word = unicodedata.normalize("NFC", word)
        for spelling in (word, word.lower(), word.upper()):
            if tokens := self._spell(self._word_start + spelling):
                return [tokens if self._delimiter is None else (*tokens, self._delimiter)]
        return []

    def advise(self, unknown: Sequence[str]) -> Advice:
        lacking = sorted(mark for mark in set("".join(unknown)) if not self.pronounce(mark))
        cause = f"has no token for {', '.join(lacking)}" if lacking else "cannot spell that"
        return Advice(
            f"The model {self.name} {cause}. Respell with its letters, pass a model of the "
            "language as --model (model= in Python)",
            dictionary_helps=True,
        )

    def prepare(self) -> None:
        """It has no kernels of its own."""

    def hear(self) -> Hearing:
        raise _only_a_vocabulary()

    def hear_scores(self, log_probabilities: ArrayLike) -> Acoustics:
        return unadapted(self, self.features_of_scores(log_probabilities))

    def features(self, samples: Floats) -> Features:
        raise _only_a_vocabulary()

    def features_of_scores(self, log_probabilities: ArrayLike, first_frame: int = 0) -> Features:
        scores = self._checked_scores(log_probabilities)
        scores[:, self._blank] -= self._blank_cost
        frames = np.arange(first_frame, first_frame + len(scores), dtype=np.int32)
        if self._delimiter is None or len(scores) == 0:
            return Features(scores, frames)
        # Every word ends in a delimiter. Not all networks give the last one, so it gets a frame.
        closing = np.full_like(scores[0], _LOWEST_SCORE)
        closing[[self._blank, self._delimiter]] = 0.0
        return Features(np.vstack([scores, closing]), np.append(frames, frames[-1]))

    def scorer(self, columns: Ints) -> Scorer:
        return lambda scores: np.take(scores, columns, axis=1)

    def _spell(self, text: str) -> Pronunciation:
        """The longest token at each point; nothing if some letter has none."""
        tokens: list[int] = []
        while text:
            heads = (text[:length] for length in range(len(text), 0, -1))
            head = next((head for head in heads if head in self._ids), None)
            if head is None:
                return ()
            if tokens[-1:] == [self._ids[head]]:
                tokens.append(self._blank)
            tokens.append(self._ids[head])
            text = text[len(head) :]
        return tuple(tokens)

    def _checked_scores(self, log_probabilities: ArrayLike) -> Floats:
        columns = len(self.units.phones)
        try:
            scores = np.asarray(log_probabilities, np.float32)
        except (TypeError, ValueError, RuntimeError) as cause:
            raise ModelError(f"The scores are not an array of numbers: {cause}") from None
        if scores.ndim != 2 or scores.shape[1] != columns:
            raise ModelError(
                f"The scores have the shape {scores.shape}, but the vocabulary has {columns} "
                f"tokens. Pass one utterance as (frames, {columns})."
            )
        if len(scores) > limits.MAX_AUDIO_SECONDS * self.frame_rate:
            raise ModelError(f"The scores cover over {limits.MAX_AUDIO_SECONDS} s. Split them.")
        if not np.all(scores <= _HIGHEST_SCORE):
            raise ModelError(
                "The scores hold NaN or positive numbers. Pass log probabilities, "
                "such as the log_softmax of a network's logits."
            )
        return np.maximum(scores, _LOWEST_SCORE)


def _only_a_vocabulary() -> ModelError:
    return ModelError("This model is only a vocabulary. Give its scores to decode_scores.")


def _checked(vocabulary: Sequence[str], blank: int, frame_rate: float) -> tuple[str, ...]:
    tokens = tuple(vocabulary) if isinstance(vocabulary, Sequence | np.ndarray) else ()
    if len(tokens) < 2 or not all(isinstance(token, str) for token in tokens):
        raise ModelError("The vocabulary must list two or more strings, in the columns' order.")
    if not -len(tokens) <= blank < len(tokens):
        raise ModelError(f"The blank must be one of the {len(tokens)} columns, not {blank}.")
    if not 0 < frame_rate < np.inf:
        raise ModelError(f"The frame rate must be a positive number, not {frame_rate}.")
    return tokens
