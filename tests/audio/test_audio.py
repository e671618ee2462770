import os

import numpy as np
import pytest
import soundfile

from decoder.audio.reading import load_audio
from decoder.errors import AudioError
from decoder.limits import MAX_AUDIO_SECONDS, MIN_SAMPLE_RATE

RATE = 16_000


def tone(rate=RATE, seconds=1):
    return 0.5 * np.sin(2 * np.pi * 440 * np.arange(rate * seconds) / rate)


def assert_is_the_tone(samples, tolerance):
    assert samples.dtype == np.float32
    assert samples.shape == (RATE,)
    inside = slice(500, -500)  # filters and codecs ring at the ends
    np.testing.assert_allclose(samples[inside], tone()[inside], atol=tolerance)


@pytest.mark.parametrize(
    ("name", "subtype", "tolerance"),
    [
        ("a.wav", "PCM_U8", 1e-2),
        ("a.wav", "PCM_16", 1e-4),
        ("a.wav", "PCM_24", 1e-6),
        ("a.wav", "PCM_32", 1e-6),
        ("a.wav", "FLOAT", 1e-6),
        ("a.flac", "PCM_16", 1e-4),
        ("a.ogg", "VORBIS", 5e-2),
        ("a.mp3", "MPEG_LAYER_III", 5e-2),
    ],
)
def test_each_format_gives_the_same_samples(tmp_path, name, subtype, tolerance):
    soundfile.write(tmp_path / name, tone(), RATE, subtype=subtype)
    assert_is_the_tone(load_audio(tmp_path / name, None, RATE), tolerance)


@pytest.mark.parametrize("rate", [8_000, 44_100, 96_000])
def test_a_stereo_file_is_mixed_and_resampled(tmp_path, rate):
    channels = np.column_stack([1.5 * tone(rate), 0.5 * tone(rate)])
    soundfile.write(tmp_path / "a.wav", channels, rate)
    assert_is_the_tone(load_audio(str(tmp_path / "a.wav"), None, RATE), 1e-3)


@pytest.mark.parametrize(
    "array",
    [
        pytest.param(tone(), id="float64"),
        pytest.param((tone() * 2**15).astype(np.int16), id="int16"),
        pytest.param((tone() * 2**15).astype(">i2"), id="big-endian int16"),
        pytest.param((tone() * 2**31).astype(np.int32), id="int32"),
        pytest.param((tone() * 128 + 128).astype(np.uint8), id="uint8"),
        pytest.param(np.column_stack([1.5 * tone(), 0.5 * tone()]), id="channels last"),
        pytest.param(np.vstack([1.5 * tone(), 0.5 * tone()]), id="channels first"),
    ],
)
def test_each_kind_of_array_gives_the_same_samples(array):
    assert_is_the_tone(load_audio(array, RATE, RATE), 1e-2)


def test_floats_past_full_scale_are_turned_down_in_a_copy():
    loud = (tone() * 30_000).astype(np.float32)
    assert_is_the_tone(load_audio(loud, RATE, RATE) / 2, 1e-4)
    assert loud.max() > 14_000


def test_resampling_stays_within_full_scale():
    assert np.abs(load_audio(np.sign(tone(44_100)), 44_100, RATE)).max() == 1


def test_digital_silence_stays_digital_silence():
    assert not load_audio(np.zeros(8_000, np.int16), 8_000, RATE).any()


def test_a_wav_written_to_a_pipe_is_not_taken_for_truncated(tmp_path):
    path = tmp_path / "a.wav"
    soundfile.write(path, tone(), RATE)
    content = bytearray(path.read_bytes())
    size_at = content.index(b"data") + 4
    content[size_at : size_at + 4] = b"\xff" * 4
    path.write_bytes(content)
    assert_is_the_tone(load_audio(path, None, RATE), 1e-4)


def test_a_file_name_need_not_be_valid_unicode(tmp_path):
    soundfile.write(tmp_path / "a.wav", tone(), RATE)
    path = (tmp_path / "a.wav").rename(tmp_path / os.fsdecode(b"caf\xe9.wav"))
    assert_is_the_tone(load_audio(path, None, RATE), 1e-4)


@pytest.mark.parametrize("name", ["a.wav", "a.aiff", "a.flac", "a.ogg", "a.mp3"])
def test_a_truncated_file_is_refused(tmp_path, name):
    path = tmp_path / name
    soundfile.write(path, np.random.default_rng(0).normal(0, 0.1, 5 * RATE), RATE)
    os.truncate(path, path.stat().st_size // 2)
    with pytest.raises(AudioError, match=f"{name}.*truncated"):
        load_audio(path, None, RATE)


@pytest.mark.parametrize(
    ("name", "prepare", "reason"),
    [
        ("a.wav", lambda path: None, "No such file"),
        ("a.wav", lambda path: path.mkdir(), "folder"),
        ("a.wav", lambda path: path.touch(), "empty"),
        ("a.wav", lambda path: path.write_text("a latte, please"), "not audio"),
        ("a.raw", lambda path: path.write_bytes(bytes(100)), "not audio"),
        ("a.wav", lambda path: soundfile.write(path, [], RATE), "no samples"),
        ("a.wav", lambda path: soundfile.write(path, [0, np.nan], RATE, "FLOAT"), "NaN"),
        ("a.wav", lambda path: soundfile.write(path, tone(), 16), "sample rate of 16"),
    ],
)
def test_an_unusable_file_is_named_with_the_reason(tmp_path, name, prepare, reason):
    prepare(tmp_path / name)
    with pytest.raises(AudioError, match=f"{name}: .*{reason}"):
        load_audio(tmp_path / name, None, RATE)


def test_a_file_past_the_length_limit_is_refused(tmp_path):
    samples = np.zeros((MAX_AUDIO_SECONDS + 1) * MIN_SAMPLE_RATE, np.int16)
    soundfile.write(tmp_path / "a.flac", samples, MIN_SAMPLE_RATE)
    with pytest.raises(AudioError, match="longer than the limit"):
        load_audio(tmp_path / "a.flac", None, RATE)


@pytest.mark.parametrize(
    ("source", "rate", "reason"),
    [
        (tone(), None, "Pass sample_rate"),
        ("a.wav", RATE, "Leave out sample_rate"),
        (tone(), 44.1, "sample rate of 44.1"),
        (tone(), float("nan"), "sample rate of nan"),
        (tone(), "16000", "must be a number"),
        (np.array([0, np.inf]), RATE, "infinite"),
        (np.array([]), RATE, "no samples"),
        (np.zeros(100, np.int64), RATE, "int64"),
        (np.zeros((2, 2, 100)), RATE, "shape"),
        (np.zeros((80, 3000)), RATE, "shape"),
        ([0.0] * 100, RATE, "bytes or an array, not list"),
        # This view takes no memory, but converting it before the check would take terabytes.
        (np.broadcast_to(np.int16(0), 10**12), RATE, "longer than the limit"),
    ],
)
def test_unusable_arguments_are_refused_with_the_reason(source, rate, reason):
    with pytest.raises(AudioError, match=reason):
        load_audio(source, rate, RATE)
