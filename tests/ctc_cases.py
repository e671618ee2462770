"""Made-up scores of CTC networks."""

import string

import numpy as np

from decoder import CtcModel, Decoder, Grammar

LETTERS = ["_", "|", "'", *string.ascii_uppercase]


def decoder_of(rules, vocabulary=LETTERS, **options):
    return Decoder(Grammar.from_text(f"start: {rules}\n"), model=CtcModel(vocabulary), **options)


def scores_of(frames):
    """Log probabilities that clearly favour one of LETTERS in each frame."""
    is_favoured = np.eye(len(LETTERS))[[LETTERS.index(token) for token in frames]]
    return np.where(is_favoured, -0.001, -10.0)


class Without:
    """The constraint that refuses one word."""

    def __init__(self, word):
        self._word = word

    def start(self):
        return 0

    def step(self, state, word):
        return None if word == self._word else (state, 0.0)

    def final(self, state):
        return 0.0
