"""A speaker's profile: how to move the means of one model, and the file that holds it."""

from pathlib import Path
from typing import Protocol, Self, runtime_checkable

import numpy as np
from attrs import frozen

from decoder import limits
from decoder.acoustics.adaptation.speaker import Shifts, StreamShift, digest_of, shifted
from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures
from decoder.acoustics.interface import AcousticModel, Features, Scorer
from decoder.errors import ModelError
from decoder.support.archives import ArchiveFormat, Arrays
from decoder.support.arrays import Floats, Ints

_FORMAT = ArchiveFormat(
    noun="speaker", version=1, max_bytes=limits.MAX_PROFILE_BYTES, remedy="adapt again"
)
_LARGEST_VALUE = 1e4  # far beyond any real shift; the scorer's squares stay finite


@runtime_checkable
class MixtureModel(AcousticModel, Protocol):
    """A family that can adapt to a speaker."""

    @property
    def mixtures(self) -> Mixtures: ...

    def features(self, samples: Floats) -> Features:
        """Those that its mixtures model, without any adapting to the place."""

    def scorer(self, columns: Ints) -> Scorer: ...

    def with_mixtures(self, mixtures: Mixtures) -> Self: ...


def as_mixture_model(model: AcousticModel) -> MixtureModel:
    if not isinstance(model, MixtureModel):
        raise ModelError(
            f"{model.name}: only Sphinx and HTK models adapt to a speaker. "
            "Choose one as the model, such as en-us."
        )
    return model


@frozen(eq=False, kw_only=True)
class Profile:
    model_name: str
    model_digest: str
    shifts: Shifts
    source: str = "The profile"  # for messages

    @classmethod
    def load(cls, path: Path) -> "Profile":
        try:
            arrays = _FORMAT.read(path)
            count = sum(name.startswith("transform_") for name in arrays)
            return cls(
                model_name=str(_FORMAT.array(arrays, "model_name", kind="U", axes=0)),
                model_digest=str(_FORMAT.array(arrays, "model_digest", kind="U", axes=0)),
                shifts=[_shift_in(arrays, stream) for stream in range(count)],
                source=str(path),
            )
        except ModelError as fault:
            raise ModelError(f"{path}: {fault}") from fault.__cause__

    def save(self, path: Path) -> None:
        arrays: dict[str, object] = {
            "model_name": self.model_name,
            "model_digest": self.model_digest,
        }
        for stream, shift in enumerate(self.shifts):
            arrays[f"transform_{stream}"] = shift.transform
            arrays[f"gaussians_{stream}"] = shift.gaussians
            arrays[f"offsets_{stream}"] = shift.offsets
        _FORMAT.write(path, arrays)

    def applied_to(self, model: AcousticModel) -> MixtureModel:
        if not isinstance(model, MixtureModel) or digest_of(model.mixtures) != self.model_digest:
            other = "another of that name" if model.name == self.model_name else model.name
            raise ModelError(
                f"{self.source}: this profile is for the model {self.model_name}, not {other}. "
                "Name that model, or run `decoder adapt` again with this one."
            )
        streams = model.mixtures.streams
        if len(streams) != len(self.shifts) or not all(map(_fits, self.shifts, streams)):
            raise ModelError(f"{self.source}: {_FORMAT.damaged('it does not fit its model')}")
        return model.with_mixtures(shifted(model.mixtures, model.units, self.shifts))


def _shift_in(arrays: Arrays, stream: int) -> StreamShift:
    transform = _FORMAT.array(arrays, f"transform_{stream}", kind="f", axes=2)
    gaussians = _FORMAT.array(arrays, f"gaussians_{stream}", kind="i", axes=1)
    offsets = _FORMAT.array(arrays, f"offsets_{stream}", kind="f", axes=2)
    if not all(np.all(np.abs(each) <= _LARGEST_VALUE) for each in (transform, offsets)):
        raise _FORMAT.damaged("a number in it is out of range")
    return StreamShift(transform.astype(np.float32), gaussians, offsets.astype(np.float32))


def _fits(shift: StreamShift, stream: FeatureStream) -> bool:
    size = len(stream.values)
    return (
        shift.transform.shape == (size + 1, size)
        and shift.offsets.shape == (len(shift.gaussians), size)
        and bool(np.all((shift.gaussians >= 0) & (shift.gaussians < stream.usable.size)))
    )
