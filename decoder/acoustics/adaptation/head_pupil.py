"""A neural model as one that learns. The costly encoder hears each recording only once, and every
correction that is tried then starts from what the head made of it.
"""

import numpy as np
from attrs import frozen

from decoder.acoustics.adaptation.head_profile import HeadProfile
from decoder.acoustics.interface import AcousticModel, Acoustics
from decoder.acoustics.neural.adapted import RevealingModel
from decoder.acoustics.neural.model import NeuralModel
from decoder.support.arrays import Floats, Ints


@frozen(eq=False, kw_only=True)
class Heard:
    frames: Ints  # as in `Features`
    scores: Floats  # [frame, token]: the head's log probabilities
    rows: Floats  # [frame, value]: what a correction reads
    rest: Floats  # [frame, value]: the model's other outputs, which no correction changes


class Pupil:
    def __init__(self, model: NeuralModel) -> None:
        self.unchanged = HeadProfile.unchanged(model)
        self._model = model
        self._revealing = RevealingModel(model, self.unchanged.weights)

    def hear(self, samples: Floats) -> Heard:
        stream = self._revealing.hear()
        stream.feed(samples)
        features = stream.finish().features
        widths = [len(self._model.facts.tokens), self.unchanged.weights.input_width]
        scores, rows, rest = np.split(features.vectors, np.cumsum(widths), axis=1)
        return Heard(frames=features.frames, scores=scores, rows=rows, rest=rest)

    def acoustics(self, heard: Heard, correction: Floats | None) -> Acoustics:
        """What the model would have made of the recording with this correction."""
        outputs = np.hstack([corrected(heard.scores, heard.rows, correction), heard.rest])
        return self._model.acoustics_of(outputs.astype(np.float32), heard.frames, is_whole=True)


def pupil_of(model: AcousticModel) -> Pupil | None:
    return Pupil(model) if isinstance(model, NeuralModel) else None


def corrected(scores: Floats, rows: Floats, correction: Floats | None) -> Floats:
    """The log probabilities that the graph of a head with this correction gives."""
    if correction is None:
        return scores
    totals = scores + rows @ correction[:-1] + correction[-1]
    totals -= totals.max(axis=1, keepdims=True)
    return np.asarray(totals - np.log(np.exp(totals).sum(axis=1, keepdims=True)))
