"""A back-off n-gram model as a constraint on the search."""

import logging
import math
from pathlib import Path
from typing import Self

from decoder.errors import OptionError
from decoder.grammar.constraints.arpa import Arpa, Words, read_arpa
from decoder.support.paths import FilePath

_LOG = logging.getLogger("decoder")

DEFAULT_WEIGHT = 6.0  # chosen with benchmarks/bigram.py

_START, _END, _UNKNOWN = "<s>", "</s>", "<unk>"
_NEVER = -90 * math.log(10)  # ARPA files write a probability of zero as about -99


class NGram:
    """Scores each word by `weight` times the natural log of its probability after those before.

    A word is looked up as it is spelled, then without regard to case, then as `<unk>`. In a model
    without `<unk>`, an unknown word is as likely as the rarest known one, and the first such word
    draws a warning. In a model without `</s>`, ending the sentence is free.
    """

    def __init__(self, model: Arpa, weight: float = DEFAULT_WEIGHT) -> None:
        if not 0 <= weight < math.inf:
            raise OptionError(f"The n-gram's weight must be finite and 0 or more, not {weight}.")
        self._model = model
        self._weight = weight
        self._contexts = _contexts(model)
        self._spellings = _spellings(model)
        self._rarest_log_probability = _rarest_log_probability(model)
        self._has_warned = False

    @classmethod
    def from_file(cls, path: FilePath, weight: float = DEFAULT_WEIGHT) -> Self:
        """Read an ARPA file of any order, plain or gzipped.

        Raises:
            ModelError: The file is unreadable, malformed or too large.
        """
        return cls(read_arpa(Path(path)), weight)

    def start(self) -> Words:
        marker = self._spelling(_START)
        return () if marker is None else self._state_after((marker,))

    def step(self, state: Words, word: str) -> tuple[Words, float] | None:
        words = (*state, self._spelling(word) or self._stand_in_for(word))
        score = self._score(words)
        return None if score is None else (self._state_after(words), score)

    def final(self, state: Words) -> float | None:
        marker = self._spelling(_END)
        return 0.0 if marker is None else self._score((*state, marker))

    def _spelling(self, word: str) -> str | None:
        if (word,) in self._model.log_probabilities:
            return word
        return self._spellings.get(word.casefold())

    def _stand_in_for(self, unknown_word: str) -> str:
        marker = self._spelling(_UNKNOWN)
        if marker is None and not self._has_warned:
            self._has_warned = True
            _LOG.warning(
                "The n-gram model lacks %r and has no <unk>, "
                "so each word that it lacks counts as its rarest word.",
                unknown_word,
            )
        return marker or _UNKNOWN

    def _score(self, words: Words) -> float | None:
        log_probability = self._log_probability(words)
        return None if log_probability == -math.inf else self._weight * log_probability

    def _log_probability(self, words: Words) -> float:
        """It scores the last word after the others, by the longest n-gram that is listed."""
        log_backoff = 0.0
        while words:
            if words in self._model.log_probabilities:
                return log_backoff + self._model.log_probabilities[words]
            log_backoff += self._model.log_backoffs.get(words[:-1], 0.0)
            words = words[1:]
        return log_backoff + self._rarest_log_probability

    def _state_after(self, words: Words) -> Words:
        """Forget the words that no later score depends on, so that more hypotheses merge."""
        while words and words not in self._contexts:
            words = words[1:]
        return words


def _contexts(model: Arpa) -> set[Words]:
    """The histories that matter: those with a back-off weight, and those that begin an n-gram."""
    contexts = set(model.log_backoffs)
    for words in model.log_probabilities:
        # All prefixes, because a pruned model may list an n-gram without them.
        contexts.update(words[:length] for length in range(1, len(words)))
    return contexts


def _unigrams(model: Arpa) -> dict[str, float]:
    return {words[0]: value for words, value in model.log_probabilities.items() if len(words) == 1}


def _spellings(model: Arpa) -> dict[str, str]:
    """Each word in folded case gets its likeliest spelling in the model."""
    unigrams = _unigrams(model)
    likeliest_last = sorted(unigrams, key=unigrams.__getitem__)
    return {word.casefold(): word for word in likeliest_last}


def _rarest_log_probability(model: Arpa) -> float:
    of_words = (value for word, value in _unigrams(model).items() if word.lower() != _START)
    return min((value for value in of_words if value > _NEVER), default=0.0)
