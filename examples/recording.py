"""Making a synthesiser's output resemble what a microphone delivers."""

import zlib

import numpy as np
import soxr
from numpy.typing import NDArray

SAMPLE_RATE = 16_000

_PEAK = 0.5
_MARGIN_SECONDS = 0.3
_NOISE_LEVEL = 3e-4  # about -70 dB: a microphone never delivers digital silence


def as_recording(voice: NDArray[np.float32], rate: int, text: str) -> NDArray[np.float32]:
    """`voice` at SAMPLE_RATE, between short pauses and over faint noise that `text` seeds."""
    speech = soxr.resample(voice, rate, SAMPLE_RATE)
    speech *= _PEAK / np.abs(speech).max()
    padded = np.pad(speech, round(_MARGIN_SECONDS * SAMPLE_RATE))
    random = np.random.default_rng(zlib.crc32(text.encode()))
    return padded + _NOISE_LEVEL * random.standard_normal(len(padded), dtype=np.float32)
