"""Noise is added by a fixed recipe, and `decoder eval --noise` reports each level."""

import json
import zlib
from pathlib import Path

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from decoder.audio.manifest import read_manifest
from decoder.cli import main
from decoder.evaluation.noise import Noise

ROOT = Path(__file__).resolve().parents[2]
BLOCK = 2048


def hiss(length):
    return np.random.default_rng(0).normal(0, 0.1, length).astype(np.float32)


def evaluate(*options):
    files = [ROOT / "grammars/coffee.lark", ROOT / "examples/audio/manifest.jsonl"]
    return CliRunner().invoke(main, ["eval", *map(str, [*files, *options])])


@pytest.fixture
def noise_file(tmp_path):
    soundfile.write(tmp_path / "hiss.wav", hiss(16_000), 16_000)
    return tmp_path / "hiss.wav"


def test_the_name_picks_the_stretch_and_the_loudest_blocks_set_the_level():
    speech, noise = np.repeat(np.float32([0.0, 0.2, 0.1]), BLOCK), hiss(10 * BLOCK)
    start = zlib.crc32(b"audio/1.wav") % (7 * BLOCK)
    stretch = noise[start : start + 3 * BLOCK]
    loudest = max(np.linalg.norm(block) for block in np.split(stretch, 3))
    expected = speech + stretch * (0.2 * np.sqrt(BLOCK) / loudest) / 10
    mixed = Noise(noise, snr=20).added_to(speech, "audio/1.wav")
    np.testing.assert_allclose(mixed, expected * 0.5 / np.abs(expected).max(), atol=1e-6)


@pytest.mark.parametrize("length", [100, 300])
def test_short_noise_is_looped(length):
    mixed = Noise(hiss(100), snr=0).added_to(np.ones(length, np.float32), "1.wav")
    assert len(np.unique(mixed)) == 100
    np.testing.assert_array_equal(mixed, np.resize(mixed[:100], length))


def test_silence_on_either_side_leaves_the_speech_as_it_is():
    sound, silence = hiss(BLOCK), np.zeros(BLOCK, np.float32)
    np.testing.assert_array_equal(Noise(silence, 6).added_to(sound, "1.wav"), sound)
    np.testing.assert_array_equal(Noise(sound, 6).added_to(silence, "1.wav"), silence)


def test_an_entry_is_named_as_the_manifest_writes_it(tmp_path):
    (tmp_path / "list.jsonl").write_text('{"audio_filepath": "./a//1.wav", "text": "yes"}')
    assert read_manifest(tmp_path / "list.jsonl")[0].name == "./a//1.wav"


def test_json_has_an_object_for_each_level(noise_file):
    run = evaluate("--noise", noise_file, "--snr", "50,-30", "--json")
    reports = map(json.loads, run.stdout.splitlines())
    assert [(each["snr"], each["slot_accuracy"]) for each in reports] == [(50, 1), (-30, 0)]


def test_a_level_is_named_in_the_report_and_drawn(noise_file, tmp_path):
    run = evaluate("--noise", noise_file, "--snr", "50", "--plot", tmp_path / "noise.svg")
    assert run.stdout.startswith("Signal to noise    50 dB\nRecordings")
    assert "all slots correct" in (tmp_path / "noise.svg").read_text()


@pytest.mark.parametrize(
    ("levels", "advice"), [("6", "Add --noise"), ("loud", "like 6,12,24"), ("nan", "like 6,12,24")]
)
def test_levels_need_numbers_and_a_noise(levels, advice):
    run = evaluate("--snr", levels)
    assert run.exit_code == 2
    assert advice in run.stderr


def test_silent_noise_is_refused(tmp_path):
    soundfile.write(tmp_path / "quiet.wav", np.zeros(100), 16_000)
    run = evaluate("--noise", tmp_path / "quiet.wav")
    assert run.exit_code == 1
    assert "all silence" in run.stderr
