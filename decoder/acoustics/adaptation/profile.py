"""A profile: what one model has learned of its speakers, in a file."""

from pathlib import Path
from typing import Protocol

from decoder.acoustics.adaptation.archive import FORMAT
from decoder.acoustics.adaptation.mixture_profile import MixtureProfile
from decoder.acoustics.interface import AcousticModel
from decoder.errors import ModelError


class Profile(Protocol):
    def applied_to(self, model: AcousticModel) -> AcousticModel:
        """An adapted copy. Raises a `ModelError` if the profile is for another model."""

    def save(self, path: Path) -> None: ...


def load_profile(path: Path) -> Profile:
    try:
        arrays = FORMAT.read(path)
        if "encoder" not in arrays:
            return MixtureProfile.of(arrays, path)
        # Late, so that no other model waits for the libraries of networks.
        from decoder.acoustics.adaptation.head_profile import HeadProfile

        return HeadProfile.of(arrays, path)
    except ModelError as fault:
        raise ModelError(f"{path}: {fault}") from fault.__cause__
