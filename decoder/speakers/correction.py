"""Fitting the correction of a head, on the CTC loss with a penalty on its size.

A correction is a matrix [value + 1, token], with its bias as the last row. It turns a frame's row
from the encoder into an addition to the head's scores. That row has more of the voice left in it
than the head's own rows have. The calibration is not fitted again, since a user's recordings hold
too few mistakes.
"""

from collections.abc import Sequence

import numpy as np

from decoder.acoustics.adaptation.head_cache import corrected
from decoder.lexicon.protocol import Pronunciation
from decoder.search.forward_backward import KnownStrings
from decoder.support.arrays import Doubles, Floats
from decoder.support.lbfgs import minimised

_MOST_STEPS = 30
_TOLERANCE = 1e-3
_TINY = 1e-6


class Examples:
    """Some recordings: the encoder's rows, the head's scores, and the phones that were said."""

    def __init__(
        self,
        rows: Sequence[Floats],
        scores: Sequence[Floats],
        strings: Sequence[Pronunciation],
        blank: int,
    ) -> None:
        self._rows, self._scores = np.concatenate(rows), np.concatenate(scores)
        self._strings = KnownStrings(strings, list(map(len, rows)), blank)
        self._phone_count = sum(map(len, strings))
        is_phone = 1 - np.exp(self._scores[:, blank]) + _TINY
        self._centre = is_phone @ self._rows / is_phone.sum()
        distances = [np.linalg.norm(each - self._centre, axis=1) for each in rows]
        self._spread = float(np.concatenate(distances).mean()) + _TINY

    def losses(self, correction: Floats | None) -> Doubles:
        """A recording's loss tells how unlikely its phones are, in nats."""
        return -self._strings.occupancy(self._probabilities(correction)).log_likelihoods

    def fitted(self, penalty: float) -> Floats:
        """The penalty counts once for each phone, so more recordings make the correction surer but
        no larger. A larger one would hear the words of these recordings in other speech.
        """
        cost = penalty * self._phone_count

        def objective(weights: Doubles) -> tuple[float, Doubles]:
            loss, gradient = self._loss_and_gradient(weights)
            return loss + cost * float(np.sum(weights**2)), gradient + 2 * cost * weights

        start = np.zeros((self._rows.shape[1], self._scores.shape[1]))
        weights = minimised(objective, start, most_steps=_MOST_STEPS, tolerance=_TOLERANCE)
        return self._correction(weights)

    def _correction(self, weights: Doubles) -> Floats:
        """It adds nothing at the mean row of a phone, so no phone gains just by being common."""
        matrix = weights / self._spread
        return np.vstack([matrix, -self._centre @ matrix]).astype(np.float32)

    def _loss_and_gradient(self, weights: Doubles) -> tuple[float, Doubles]:
        probabilities = self._probabilities(self._correction(weights))
        shares, log_likelihoods = self._strings.occupancy(probabilities)
        errors = probabilities - shares
        gradient = self._rows.T @ errors - np.outer(self._centre, errors.sum(axis=0))
        return -float(log_likelihoods.sum()), gradient.astype(np.float64) / self._spread

    def _probabilities(self, correction: Floats | None) -> Floats:
        return np.exp(corrected(self._scores, self._rows, correction))
