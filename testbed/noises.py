"""Noises of several kinds, so that nothing is tuned to one of them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.evaluation.room import Room
from testbed.corpora import SAMPLE_RATE, load_corpus

_LENGTH = 60 * SAMPLE_RATE
_MAINS_HZ = 50
_HARMONICS = 20
_TALKERS = 6


def _kitchen(folder: Path) -> Samples:
    return load_audio(folder / "noise" / "kitchen.flac", None, SAMPLE_RATE)


def _white(_: Path) -> Samples:
    return np.random.default_rng(0).standard_normal(_LENGTH, np.float32)


def _hum(_: Path) -> Samples:
    phase = 2 * np.pi * _MAINS_HZ * np.arange(_LENGTH) / SAMPLE_RATE
    harmonics = (np.sin(number * phase) / number for number in range(1, _HARMONICS + 1))
    return sum(harmonics).astype(np.float32)


def _babble(folder: Path) -> Samples:
    """Several tracks of census recordings at once, all equally loud."""
    entries = load_corpus("census", folder).entries
    recordings = [load_audio(entry.audio, None, SAMPLE_RATE) for entry in entries]
    speech = np.concatenate([samples / samples.std() for samples in recordings])
    return sum(np.resize(track, _LENGTH) for track in np.array_split(speech, _TALKERS))


def simulated_room() -> Room:
    """It has 0.5 s of reverberation, which is as loud as the direct sound."""
    times = np.arange(SAMPLE_RATE // 2) / SAMPLE_RATE
    response = np.random.default_rng(0).standard_normal(len(times)) * 10 ** (-3 * times / 0.5)
    response /= np.linalg.norm(response)
    response[0] = 1
    return Room(response.astype(np.float32))


# Each takes the folder of the corpora.
NOISES: dict[str, Callable[[Path], Samples]] = {
    "kitchen": _kitchen,
    "white": _white,
    "hum": _hum,
    "babble": _babble,
}
