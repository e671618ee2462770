"""The model of voice activity tells speech from other sounds, at any level and rate."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import ROOT

from decoder.audio.reading import load_audio
from decoder.networks.silero import speech_probability

RATE = 16_000


def order(rate=RATE):
    return load_audio(ROOT / "examples" / "audio" / "order.flac", None, rate)


def other_sounds():
    seconds = np.arange(2 * RATE) / RATE
    yield pytest.param(np.zeros(len(seconds)), id="silence")
    yield pytest.param(np.random.default_rng(0).normal(0, 0.1, len(seconds)), id="hiss")
    yield pytest.param(np.sin(2 * np.pi * 880 * seconds) * np.exp(-3 * seconds), id="chime")
    yield pytest.param(
        load_audio(ROOT / "tests/fixtures/faults/noise-in-stream.flac", None, RATE), id="thuds"
    )


@pytest.mark.parametrize(
    ("rate", "peak"), [(RATE, 1.0), (RATE, 0.002), (8_000, 0.5), (44_100, 0.5)]
)
def test_speech_is_found_amid_silence(rate, peak):
    speech = order(rate)
    quiet = np.zeros(2 * rate, np.float32)
    samples = np.concatenate([quiet, speech * (peak / np.abs(speech).max()), quiet])
    assert speech_probability(samples, rate) > 0.5
    assert speech_probability(quiet, rate) < 0.5


@pytest.mark.parametrize("sound", list(other_sounds()))
def test_other_sounds_are_not_speech(sound):
    assert speech_probability(sound.astype(np.float32), RATE) < 0.5


@pytest.mark.parametrize("rate", [RATE, 8_000])
def test_no_audio_is_no_speech(rate):
    assert speech_probability(np.empty(0, np.float32), rate) == 0


def test_earlier_audio_and_other_threads_change_nothing():
    pieces = [order()[RATE : RATE + 512], np.sin(np.arange(RATE, dtype=np.float32))]
    expected = [speech_probability(piece, RATE) for piece in pieces]
    with ThreadPoolExecutor(3) as pool:
        found = pool.map(lambda piece: speech_probability(piece, RATE), pieces * 3)
    assert list(found) == expected * 3
