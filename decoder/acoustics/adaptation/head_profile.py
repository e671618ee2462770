"""The profile of a neural model: a whole head with its calibration, which outlives the shipped one.

The head is stored as plain arrays, from which we write its graph. A graph in a user's file could
read other files, or compute without end.
"""

from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, frozen

from decoder.acoustics.adaptation.archive import FORMAT, of_other_model, text_in
from decoder.acoustics.adaptation.head_arrays import arrays_of, weights_in
from decoder.acoustics.interface import AcousticModel
from decoder.acoustics.neural.adapted import AdaptedModel
from decoder.acoustics.neural.model import NeuralModel
from decoder.acoustics.neural.weights import HeadWeights
from decoder.errors import ModelError
from decoder.languages.codes import base_code
from decoder.lexicon.model_language import language_of
from decoder.support.archives import Arrays
from decoder.support.arrays import Floats
from decoder.support.text import read_text

_REHEARSAL_SAMPLES = 320


@frozen(eq=False, kw_only=True)
class HeadProfile:
    model_name: str
    model_digest: str  # of the head without its correction, for which the calibration was fitted
    language: str
    calibration: str  # the text of that file; it is empty if the head had none
    weights: HeadWeights
    source: Path = Path("The profile")  # for messages

    @classmethod
    def unchanged(cls, model: NeuralModel) -> "HeadProfile":
        """A profile that has learned nothing yet."""
        has_calibration = model.calibration.exists()
        return cls(
            model_name=model.name,
            model_digest=model.digest,
            language=_language_of(model),
            calibration=read_text(model.calibration, ModelError) if has_calibration else "",
            weights=HeadWeights.read(model.head_file, model.facts),
        )

    @classmethod
    def of(cls, arrays: Arrays, source: Path) -> "HeadProfile":
        return cls(
            model_name=text_in(arrays, "model_name"),
            model_digest=text_in(arrays, "model_digest"),
            language=text_in(arrays, "language"),
            calibration=text_in(arrays, "calibration"),
            weights=weights_in(arrays),
            source=source,
        )

    def with_correction(self, correction: Floats) -> "HeadProfile":
        return evolve(self, weights=evolve(self.weights, correction=correction))

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {
            "model_name": self.model_name,
            "model_digest": self.model_digest,
            "language": self.language,
            "calibration": self.calibration,
        }
        FORMAT.write(path, arrays | arrays_of(self.weights))

    def applied_to(self, model: AcousticModel) -> AdaptedModel:
        if not isinstance(model, NeuralModel):
            raise of_other_model(self.source, self.model_name, model.name)
        if reason := self._misfit(model):
            raise of_other_model(self.source, self.model_name, model.name, f"{reason} ")
        try:
            adapted = AdaptedModel(
                model,
                self.weights,
                digest=self.model_digest,
                calibration=self.source,
                calibration_text=self.calibration,
            )
            adapted.score_frames(np.zeros(_REHEARSAL_SAMPLES, np.float32))
        except Exception:  # ONNX Runtime's errors have no common base
            damaged = FORMAT.damaged("its head does not fit the encoder")
            raise ModelError(f"{self.source}: {damaged}") from None
        return adapted

    def _misfit(self, model: NeuralModel) -> str | None:
        own, given = self.weights.facts, model.facts
        if own.digest != given.digest:
            same = own.encoder == given.encoder
            return f"It needs {'other weights of ' if same else ''}the encoder {own.encoder}."
        if base_code(self.language) != base_code(_language_of(model)):
            return f"Its language is {self.language}, and the model's is {_language_of(model)}."
        return None


def _language_of(model: NeuralModel) -> str:
    return language_of(model).code or ""
