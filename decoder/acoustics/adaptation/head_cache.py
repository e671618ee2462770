"""A neural model whose outputs are kept. The costly encoder hears each recording only once, and
every correction that is tried then starts from what the head made of it.
"""

import numpy as np
from attrs import frozen

from decoder.acoustics.adaptation.head_profile import HeadProfile
from decoder.acoustics.interface import AcousticModel, Acoustics
from decoder.acoustics.neural.adapted import RevealingModel
from decoder.acoustics.neural.model import NeuralModel
from decoder.acoustics.streams import analyse
from decoder.support.arrays import Floats, Ints


@frozen(eq=False, kw_only=True)
class HeadOutputs:
    frames: Ints  # as in `Features`
    scores: Floats  # [frame, token]: the head's log probabilities
    rows: Floats  # [frame, value]: what a correction reads
    rest: Floats  # [frame, value]: the model's other outputs, which no correction changes


class CachedHead:
    def __init__(self, model: NeuralModel) -> None:
        self.unchanged = HeadProfile.unchanged(model)
        self._model = model
        self._revealing = RevealingModel(model, self.unchanged.weights)

    def outputs_of(self, samples: Floats) -> HeadOutputs:
        features = analyse(self._revealing, samples).features
        widths = [len(self._model.facts.tokens), self.unchanged.weights.input_width]
        scores, rows, rest = np.split(features.vectors, np.cumsum(widths), axis=1)
        return HeadOutputs(frames=features.frames, scores=scores, rows=rows, rest=rest)

    def acoustics(self, heard: HeadOutputs, correction: Floats | None) -> Acoustics:
        """What the model would have made of the recording with this correction."""
        outputs = np.hstack([corrected(heard.scores, heard.rows, correction), heard.rest])
        return self._model.acoustics_of(outputs.astype(np.float32), heard.frames, is_whole=True)


def cached_head_of(model: AcousticModel) -> CachedHead | None:
    return CachedHead(model) if isinstance(model, NeuralModel) else None


def corrected(scores: Floats, rows: Floats, correction: Floats | None) -> Floats:
    """The log probabilities that the graph of a head with this correction gives."""
    if correction is None:
        return scores
    totals = scores + rows @ correction[:-1] + correction[-1]
    totals -= totals.max(axis=1, keepdims=True)
    return np.asarray(totals - np.log(np.exp(totals).sum(axis=1, keepdims=True)))
