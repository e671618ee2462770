"""Running a converted Whisper encoder."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from decoder.networks.checksums import Checksums
from decoder.networks.sessions import Session
from decoder.networks.whisper.mels import log_mels
from decoder.support.arrays import Floats

FRAME_SAMPLES = 320
_PEAK = 0.5  # to which the speech is scaled, since the network is not deaf to level


class Encoder:
    """Threads may share it."""

    def __init__(self, folder: Path) -> None:
        facts = _facts_in(folder)
        self.folder = folder
        self.digest: str = facts["digest"]  # of the published weights
        self.layer_count: int = facts["layers"]
        self._bands: int = facts["bands"]
        self._session = Session(folder / "encoder.onnx")

    def encode(self, samples: Floats, padding: int, layers: Sequence[int]) -> list[Floats]:
        """The rows [frame, value] after some layers, which count from 1.

        So many samples of `padding` are added, since it has only ever heard silence after speech.
        """
        scaled = samples * np.float32(_PEAK / np.abs(samples).max(initial=1e-6))
        mels = log_mels(np.pad(scaled, (0, padding)), self._bands)
        return self._session.run([f"layer{each}" for each in layers], {"mels": mels[None]})


def encoder_checksums(folder: Path) -> Checksums:
    return {"encoder.onnx": _facts_in(folder)["checksum"]}


def _facts_in(folder: Path) -> dict[str, Any]:
    return dict(json.loads((folder / "facts.json").read_text("utf-8")))
