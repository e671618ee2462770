"""Neural models with another head than their folder's. They share the original's encoder."""

from pathlib import Path

from decoder.acoustics.interface import Acoustics, Features
from decoder.acoustics.neural.model import NeuralModel
from decoder.acoustics.neural.weights import HeadWeights
from decoder.acoustics.streams import unadapted
from decoder.support.arrays import Floats, Ints


class AdaptedModel(NeuralModel):
    """It has the head and the calibration of a profile."""

    def __init__(
        self,
        model: NeuralModel,
        weights: HeadWeights,
        *,
        digest: str,
        calibration: Path,
        calibration_text: str,
    ) -> None:
        vars(self).update(vars(model))
        self._head = model._head.with_graph(weights.graph(), weights.facts)
        if weights.facts.tokens != model.facts.tokens:  # Otherwise the dictionary is shared too.
            self._take(self._head)
        self.digest = digest
        self.calibration = calibration
        self.calibration_text = calibration_text


class RevealingModel(NeuralModel):
    """Its features are the model's raw outputs, with the rows that a correction reads after the
    tokens' scores. It hears in the same windows as the model, so they are the very same rows.
    """

    def __init__(self, model: NeuralModel, weights: HeadWeights) -> None:
        vars(self).update(vars(model))
        self._head = model._head.with_graph(weights.revealing_graph(), weights.facts)

    def acoustics_of(self, rows: Floats, frames: Ints, *, is_whole: bool) -> Acoustics:
        return unadapted(self, Features(rows, frames))
