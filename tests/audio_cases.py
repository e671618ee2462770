"""Synthetic speech and noise, for the tests that need audio as samples."""

from pathlib import Path

import numpy as np

from decoder.audio.reading import load_audio

RATE = 16_000


def speech(name, rate=RATE):
    return load_audio(Path(f"builtin:{name}.flac"), None, rate)


def silence(seconds, rate=RATE):
    return np.zeros(round(seconds * rate), np.float32)


def noise(seconds, scale):
    return np.random.default_rng(0).normal(0, scale, round(seconds * RATE)).astype(np.float32)


def in_chunks(audio, size):
    return (audio[first : first + size] for first in range(0, len(audio), size))
