"""The voice file keeps its takes, and refuses what is not one."""

import hashlib
from pathlib import Path

import numpy as np
import pytest

from decoder import ModelError, Voice, limits

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "voice-v1.npz"


def contents(voice):
    return [
        (take.word, len(take.samples), hashlib.sha256(take.samples.tobytes()).hexdigest()[:16])
        for take in voice.takes
    ]


def altered(tmp_path, **changes):
    with np.load(VERSION_1) as arrays:
        np.savez_compressed(tmp_path / "altered.npz", **{**arrays, **changes})
    return tmp_path / "altered.npz"


def test_version_1_opens_whole():
    """Users keep such files. Never regenerate the fixture: add one for each new version."""
    assert contents(Voice.load(VERSION_1)) == [
        ("yes", 9600, "641e7d50843f3f5e"),
        ("no", 6560, "2144742678583d30"),
    ]


@pytest.mark.parametrize("count", [0, 2])
def test_a_voice_is_saved_under_exactly_its_name(tmp_path, count):
    voice = Voice(Voice.load(VERSION_1).takes[:count])
    voice.save(tmp_path / "anna.voice")
    assert [path.name for path in tmp_path.iterdir()] == ["anna.voice"]
    assert contents(Voice.load(tmp_path / "anna.voice")) == contents(voice)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"voice_version": 2}, "version 2.*Upgrade"),
        ({"voice_version": "one"}, "voice_version"),
        ({"sample_rate": 0}, "sample rate"),
        ({"lengths": [9600, 6561]}, "do not agree"),
        ({"lengths": [-1, 16161]}, "do not agree"),
        ({"words": np.array([0x61, 0x110000], np.uint32).view("U1")}, "not Unicode"),
        ({"words": ["yes", ""]}, "no word"),
        ({"words": np.array(["yes", "no"], dtype=object)}, "no readable"),
        ({"samples": np.full(16160, np.nan)}, "between -1 and 1"),
    ],
)
def test_a_faulty_array_is_explained(tmp_path, changes, message):
    with pytest.raises(ModelError, match=rf"altered\.npz: .*{message}"):
        Voice.load(altered(tmp_path, **changes))


@pytest.mark.parametrize("kept", [0, 2, 20_000])
def test_a_file_that_was_cut_off_is_damaged(tmp_path, kept):
    (tmp_path / "cut").write_bytes(VERSION_1.read_bytes()[:kept])
    with pytest.raises(ModelError, match="damaged"):
        Voice.load(tmp_path / "cut")


def test_what_unpacks_beyond_the_limit_is_neither_read_nor_written(tmp_path, monkeypatch):
    voice = Voice.load(VERSION_1)
    monkeypatch.setattr(limits, "MAX_VOICE_BYTES", VERSION_1.stat().st_size + 1)
    with pytest.raises(ModelError, match="unpacks to over"):
        Voice.load(VERSION_1)
    with pytest.raises(ModelError, match="too large"):
        voice.save(tmp_path / "large")
