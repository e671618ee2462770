"""A CTC vocabulary as an acoustic model, for scores that a network has computed."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from decoder import limits
from decoder.acoustics.ctc.spelling import Spelling
from decoder.acoustics.ctc.topology import units_with_blank_pauses
from decoder.acoustics.interface import (
    NO_FEATURES,
    Acoustics,
    AcousticStream,
    Features,
    Scorer,
    Tuning,
)
from decoder.acoustics.streams import analyse, picking_scorer, unadapted
from decoder.errors import ModelError
from decoder.languages.codes import is_code
from decoder.lexicon.protocol import Advice, Pronunciation
from decoder.support.arrays import Floats, Ints

_TUNING = Tuning(
    beam=50.0,
    word_weight=0.0,
    pause_cost=0.0,
    noise_cost=0.0,
    score_scale=0.6,
    least_beam_share=0.3,
    rescoring_weight=3.0,
)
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
        language: The code of its language, such as `de`, in which numerals are then read.
    """

    name = "CTC"
    sample_rate = 16_000
    tuning = _TUNING
    dictionary = None
    calibration = Path(__file__).with_name("calibration.json")

    def __init__(
        self,
        vocabulary: Sequence[str],
        *,
        blank: int = 0,
        frame_rate: float = 50.0,
        blank_cost: float = 0.0,
        language: str | None = None,
    ) -> None:
        tokens = _checked(vocabulary, blank, frame_rate)
        if language is not None and not is_code(language):
            raise ModelError(f"The language must be a code such as de or pt-BR, not {language!r}.")
        self.language = language
        self.frame_rate = frame_rate
        self._blank = blank % len(tokens)
        self._blank_cost = blank_cost
        self._spelling = Spelling(tokens, self._blank)
        self.units = units_with_blank_pauses(tokens, self._blank, self._spelling.delimiter)

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        return self._spelling.of(word)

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

    def open_stream(self) -> AcousticStream:
        return self.hear()

    def hear(self) -> AcousticStream:
        """A subclass that has a network overrides this."""
        raise ModelError("This model is only a vocabulary. Give its scores to decode_scores.")

    def hear_scores(self, log_probabilities: ArrayLike) -> Acoustics:
        return unadapted(self, self.features_of_scores(log_probabilities))

    def features(self, samples: Floats) -> Features:
        """The frames of one utterance, for a model that has a network to compute them."""
        return analyse(self, samples).features

    def features_of_scores(self, log_probabilities: ArrayLike, first_frame: int = 0) -> Features:
        """The scores as the search takes them, in frames that count from `first_frame`."""
        rows = self._checked_scores(log_probabilities)
        frames = np.arange(first_frame, first_frame + len(rows), dtype=np.int32)
        return self._features(rows, frames, is_whole=True)

    def scorer(self, columns: Ints) -> Scorer:
        """A function that picks these columns from the vectors of some features."""
        return picking_scorer(columns)

    def acoustics_of(self, rows: Floats, frames: Ints, *, is_whole: bool) -> Acoustics:
        features = self._features(rows, frames, is_whole) if len(frames) else NO_FEATURES
        return unadapted(self, features)

    def _features(self, rows: Floats, frames: Ints, is_whole: bool) -> Features:
        scores = np.maximum(rows, _LOWEST_SCORE)
        scores[:, self._blank] -= self._blank_cost
        delimiter = self._spelling.delimiter
        if delimiter is None or not is_whole or len(frames) == 0:
            return Features(scores, frames)
        # Every word ends in a delimiter. Not all networks give the last one, so it gets a frame.
        closing = np.full_like(scores[0], _LOWEST_SCORE)
        closing[[self._blank, delimiter]] = 0.0
        return Features(np.vstack([scores, closing]), np.append(frames, frames[-1]))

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
        return scores


def _checked(vocabulary: Sequence[str], blank: int, frame_rate: float) -> tuple[str, ...]:
    tokens = tuple(vocabulary) if isinstance(vocabulary, Sequence | np.ndarray) else ()
    if len(tokens) < 2 or not all(isinstance(token, str) for token in tokens):
        raise ModelError("The vocabulary must list two or more strings, in the columns' order.")
    if not -len(tokens) <= blank < len(tokens):
        raise ModelError(f"The blank must be one of the {len(tokens)} columns, not {blank}.")
    if not 0 < frame_rate < np.inf:
        raise ModelError(f"The frame rate must be a positive number, not {frame_rate}.")
    return tokens
