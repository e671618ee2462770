"""Running a converted Whisper encoder."""

import json
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from decoder.networks.sessions import Session
from decoder.networks.whisper.mels import log_mels
from decoder.support.arrays import Floats

FRAME_SAMPLES = 320
_PEAK = 0.5  # to which the speech is scaled, since the network is not deaf to level
_CHECKED_AT_ONCE = 1 << 20  # bytes


class Encoder:
    """Threads may share it."""

    def __init__(self, folder: Path) -> None:
        facts = json.loads((folder / "facts.json").read_text("utf-8"))
        if _checksum(folder / "encoder.onnx") != facts["checksum"]:
            raise ValueError("the converted encoder has changed")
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


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while part := file.read(_CHECKED_AT_ONCE):
            checksum = zlib.crc32(part, checksum)
    return checksum
