"""The default model in a room: when it suppresses reverberation, and what that wins."""

import json
from pathlib import Path

import numpy as np
import pytest
import soundfile

from decoder import Decoder
from decoder.acoustics.models import load_model
from decoder.acoustics.sphinx.robustness.room import without_reverberation
from decoder.evaluation.room import Room, load_room

RATE = 16_000
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def recording(name):
    samples, _ = soundfile.read(EXAMPLES / "audio" / f"{name}.flac", dtype="float32")
    return np.pad(samples, RATE // 2)


def in_room(samples, decay, direct_to_reverberant):
    """The echoes fall by 60 dB in `decay` seconds, and the ratio is in decibels."""
    times = np.arange(int(decay * RATE)) / RATE
    response = np.random.default_rng(0).normal(size=len(times)) * 10 ** (-3 * times / decay)
    response *= 10 ** (-direct_to_reverberant / 20) / np.linalg.norm(response)
    response[0] = 1
    return Room(response.astype(np.float32)).applied_to(samples)[: len(samples)]


def energies(samples):
    return load_model().front_end.energies(samples)


def features(samples):
    acoustic_stream = load_model().open_stream()
    acoustic_stream.feed(samples)
    return acoustic_stream.finish().features


def distance(heard, dry):
    """Between log energies within 40 dB of each band's mean, whatever the gain of the band."""
    heard, dry = (np.log(part / part.mean(axis=0) + 1e-4) for part in (heard, dry))
    return np.square(heard - dry).mean()


@pytest.mark.parametrize("name", ["order", "yes", "no"])
def test_dry_speech_is_left_as_it_is(name):
    samples = recording(name)
    np.testing.assert_array_equal(features(samples).vectors, load_model().features(samples).vectors)


@pytest.mark.parametrize(("decay", "ratio"), [(0.3, -5), (0.6, 0), (0.8, 3), (1.0, -5)])
def test_speech_in_a_room_comes_closer_to_the_dry_speech(decay, ratio):
    dry = energies(recording("order"))
    heard = energies(in_room(recording("order"), decay, ratio))
    treated = without_reverberation(heard, is_degraded=False)
    assert distance(treated, dry) < 0.7 * distance(heard, dry)


def test_the_level_of_the_recording_does_not_matter():
    heard = energies(in_room(recording("order"), 0.6, 0))
    loud = without_reverberation(heard, is_degraded=False)
    faint = without_reverberation(heard * 1e-6, is_degraded=False)
    np.testing.assert_allclose(faint * 1e6, loud, rtol=1e-3)


@pytest.mark.parametrize("length", [0, 1, 500, RATE])
def test_digital_silence_has_no_features(length):
    assert len(features(np.zeros(length, np.float32)).frames) == 0


def test_most_real_orders_are_understood_in_a_real_room(shared):
    coffee = shared / "corpora" / "coffee"
    room = load_room(shared / "corpora" / "noise" / "room.flac")
    decoder = Decoder(coffee / "coffee.lark", reject=False)
    entries = map(json.loads, (coffee / "manifest.jsonl").read_text().splitlines()[:30])
    right = 0
    for entry in entries:
        samples, _ = soundfile.read(coffee / entry["audio_filepath"], dtype="float32")
        right += decoder.decode(room.applied_to(samples), RATE).slots == entry["slots"]
    assert right >= 22  # about half as many are right with the reverberation left in
