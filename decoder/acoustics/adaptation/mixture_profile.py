"""The profile of a Sphinx or HTK model, which says how to move the means of its Gaussians."""

from pathlib import Path
from typing import Protocol, Self, runtime_checkable

import numpy as np
from attrs import evolve, frozen

from decoder.acoustics.adaptation.archive import FORMAT, of_other_model, text_in
from decoder.acoustics.adaptation.speaker import Shifts, StreamShift, digest_of, shifted
from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures
from decoder.acoustics.interface import AcousticModel, Features, Scorer
from decoder.errors import ModelError
from decoder.support.archives import Arrays
from decoder.support.arrays import Floats, Ints

_VERSION = 1  # The first can hold it, so every release opens it.
_LARGEST_VALUE = 1e4  # far beyond any real shift; the scorer's squares stay finite


@runtime_checkable
class MixtureModel(AcousticModel, Protocol):
    """A family that describes sounds by mixtures of Gaussians."""

    @property
    def mixtures(self) -> Mixtures: ...

    def features(self, samples: Floats) -> Features:
        """Those that its mixtures model, without any adapting to the place."""

    def scorer(self, columns: Ints) -> Scorer: ...

    def with_mixtures(self, mixtures: Mixtures) -> Self: ...


@frozen(eq=False, kw_only=True)
class MixtureProfile:
    model_name: str
    model_digest: str
    shifts: Shifts
    source: str = "The profile"  # for messages

    @classmethod
    def of(cls, arrays: Arrays, source: Path) -> "MixtureProfile":
        count = sum(name.startswith("transform_") for name in arrays)
        return cls(
            model_name=text_in(arrays, "model_name"),
            model_digest=text_in(arrays, "model_digest"),
            shifts=[_shift_in(arrays, stream) for stream in range(count)],
            source=str(source),
        )

    def save(self, path: Path) -> None:
        arrays: dict[str, object] = {
            "model_name": self.model_name,
            "model_digest": self.model_digest,
        }
        for stream, shift in enumerate(self.shifts):
            arrays[f"transform_{stream}"] = shift.transform
            arrays[f"gaussians_{stream}"] = shift.gaussians
            arrays[f"offsets_{stream}"] = shift.offsets
        evolve(FORMAT, version=_VERSION).write(path, arrays)

    def applied_to(self, model: AcousticModel) -> MixtureModel:
        if not isinstance(model, MixtureModel) or digest_of(model.mixtures) != self.model_digest:
            raise of_other_model(self.source, self.model_name, model.name)
        streams = model.mixtures.streams
        if len(streams) != len(self.shifts) or not all(map(_fits, self.shifts, streams)):
            raise ModelError(f"{self.source}: {FORMAT.damaged('it does not fit its model')}")
        return model.with_mixtures(shifted(model.mixtures, model.units, self.shifts))


def _shift_in(arrays: Arrays, stream: int) -> StreamShift:
    transform = FORMAT.array(arrays, f"transform_{stream}", kind="f", axes=2)
    gaussians = FORMAT.array(arrays, f"gaussians_{stream}", kind="i", axes=1)
    offsets = FORMAT.array(arrays, f"offsets_{stream}", kind="f", axes=2)
    if not all(np.all(np.abs(each) <= _LARGEST_VALUE) for each in (transform, offsets)):
        raise FORMAT.damaged("a number in it is out of range")
    return StreamShift(transform.astype(np.float32), gaussians, offsets.astype(np.float32))


def _fits(shift: StreamShift, stream: FeatureStream) -> bool:
    size = len(stream.values)
    return (
        shift.transform.shape == (size + 1, size)
        and shift.offsets.shape == (len(shift.gaussians), size)
        and bool(np.all((shift.gaussians >= 0) & (shift.gaussians < stream.usable.size)))
    )
