"""Speech is convolved with a room's response, and `decoder eval --room` reports the outcome."""

import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from decoder.cli import main
from decoder.evaluation.room import Room, load_room

ROOT = Path(__file__).resolve().parents[2]
RATE = 16_000


def hiss(length):
    return np.random.default_rng(0).normal(0, 0.1, length).astype(np.float32)


def click(length, at):
    samples = np.zeros(length, np.float32)
    samples[at] = 0.5
    return samples


def evaluate(*options):
    files = [ROOT / "grammars/coffee.lark", ROOT / "examples/audio/manifest.jsonl"]
    return CliRunner().invoke(main, ["eval", *map(str, [*files, *options])])


def test_the_tail_is_kept_and_so_is_the_peak():
    speech, response = hiss(1000), 10 * hiss(300)
    expected = np.convolve(speech, response)
    expected *= np.abs(speech).max() / np.abs(expected).max()
    np.testing.assert_allclose(Room(response).applied_to(speech), expected, atol=1e-6)


def test_silence_stays_silent():
    assert not Room(hiss(300)).applied_to(np.zeros(1000, np.float32)).any()


def test_the_first_channel_is_read_at_any_rate(tmp_path):
    channels = np.stack([click(4800, at=300), click(4800, at=3000)], axis=1)
    soundfile.write(tmp_path / "room.wav", channels, 48_000)
    response = load_room(tmp_path / "room.wav").response
    assert (len(response), response.argmax()) == (1600, 100)
    assert np.abs(response[900:]).max() < 1e-3


@pytest.mark.parametrize(("response", "accuracy"), [(click(100, at=50), 1), (hiss(3 * RATE), 0)])
def test_recordings_are_heard_through_the_room(tmp_path, response, accuracy):
    soundfile.write(tmp_path / "room.wav", response, RATE)
    run = evaluate("--room", tmp_path / "room.wav", "--json")
    assert json.loads(run.stdout)["slot_accuracy"] == accuracy


def test_a_room_combines_with_noise(tmp_path):
    soundfile.write(tmp_path / "hiss.wav", hiss(3 * RATE), RATE)
    run = evaluate("--room", tmp_path / "hiss.wav", "--noise", tmp_path / "hiss.wav", "--snr", "50")
    assert run.stdout.startswith("Signal to noise    50 dB")
    assert "All slots correct  0.0%" in run.stdout


@pytest.mark.parametrize(
    ("name", "cause"),
    [("missing.wav", "Check the path"), ("text.wav", "not audio"), ("quiet.wav", "all silence")],
)
def test_a_bad_response_gets_one_error(tmp_path, name, cause):
    (tmp_path / "text.wav").write_text("a room")
    soundfile.write(tmp_path / "quiet.wav", np.zeros(100), RATE)
    run = evaluate("--room", tmp_path / name)
    assert run.exit_code == 1
    assert run.stderr.count(cause) == 1
    assert not run.stdout
