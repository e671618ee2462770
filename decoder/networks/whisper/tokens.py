"""Whisper's tokens, and which of them differ only in how the same speech is written."""

from collections.abc import Sequence

import numpy as np
from tokenizers import Tokenizer

from decoder.errors import ModelError
from decoder.support.arrays import Floats, Ints

_PART_OF_A_LETTER = "\N{REPLACEMENT CHARACTER}"


def special_token(tokenizer: Tokenizer, name: str) -> int:
    token = tokenizer.token_to_id(f"<|{name}|>")
    if token is None:
        raise ModelError(f"This Whisper has no token <|{name}|>. Try openai/whisper-base.")
    return token


def token_classes(tokenizer: Tokenizer, count: int) -> Ints:
    """[token]: a class that ignores case and spacing, from 1 on.

    The classes of punctuation, numerals and special tokens are negative.
    """
    end = special_token(tokenizer, "endoftext")  # all later tokens are special too
    classes = -np.arange(1, count + 1, dtype=np.int32)
    classes[end] *= -1
    by_text: dict[str, int] = {}
    for token, text in enumerate(tokenizer.decode_batch([[each] for each in range(end)])):
        if _PART_OF_A_LETTER in text or text == "'":
            classes[token] *= -1
        elif any(map(str.isalpha, text)):
            classes[token] = by_text.setdefault(text.strip().casefold(), token + 1)
    return classes


class Folding:
    """Scores for what was said, however it would be written.

    A token gets the probability of its whole class. Punctuation and numerals take nothing from
    the words, so "twelve" loses nothing to "12". They count only where they are asked for.
    """

    def __init__(self, classes: Ints, punctuation: Sequence[int]) -> None:
        self._classes = np.abs(classes).astype(np.intp)
        self._is_spoken = (classes > 0).astype(np.float32)
        # A transcript that may not write a comma ends there, and skips the rest of the speech.
        self._is_written = self._is_spoken.copy()
        self._is_written[list(punctuation)] = 1

    def scores(self, probabilities: Floats) -> Floats:
        """Log probabilities [token]."""
        folded = np.bincount(self._classes, probabilities).astype(np.float32)[self._classes]
        total = probabilities @ self._is_spoken + folded * (1 - self._is_spoken)
        return np.asarray(np.log(folded / total + np.finfo(np.float32).tiny))

    def likeliest(self, probabilities: Floats) -> int:
        return int(np.argmax(probabilities * self._is_written))
