"""Files that were written to a pipe, or are read from one, and the formats of phones."""

import io
import subprocess
import sys
import types

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from conftest import ROOT

from decoder import AudioError, Decoder, limits, microphone_feed
from decoder.audio import files
from decoder.audio.chunks import FrameCutter
from decoder.audio.encodings import PCM16
from decoder.audio.reading import load_audio
from decoder.cli import main

av = pytest.importorskip("av")

RATE = 16_000
ORDER, _ = soundfile.read(ROOT / "examples/audio/order.flac", dtype="int16")
TEXT = "can i get a large dark roast latte with soy milk"


class Pipe:
    """It cannot seek, so the encoder cannot go back to write the length."""

    def __init__(self):
        self.content = b""

    def write(self, data):
        self.content += bytes(data)


def encode(target, container, codec, samples=ORDER, rate=RATE, **options):
    with av.open(target, "w", format=container) as output:
        track = output.add_stream(codec, rate=rate, layout="mono", options=options)
        frame = av.AudioFrame.from_ndarray(samples[None], format="s16", layout="mono")
        frame.rate = RATE
        output.mux([*track.encode(frame), *track.encode(None)])


def piped(*arguments, **options):
    pipe = Pipe()
    encode(pipe, *arguments, **options)
    return pipe.content


def written(samples=ORDER, rate=RATE, **options):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, **{"format": "WAV", **options})
    return file.getvalue()


def seconds_in(content, folder):
    (folder / "recording").write_bytes(content)
    from_path = load_audio(folder / "recording", None, RATE)
    np.testing.assert_array_equal(load_audio(io.BytesIO(content), None, RATE), from_path)
    return len(from_path) / RATE


def run(command, content, *options):
    arguments = [command, "builtin:coffee", "-", *options]
    return CliRunner().invoke(main, arguments, input=content, catch_exceptions=False)


@pytest.mark.parametrize(
    ("container", "codec"),
    [
        ("wav", "pcm_s16le"),
        ("aiff", "pcm_s16be"),
        ("au", "pcm_s16be"),
        ("flac", "flac"),
        ("ogg", "libopus"),
        ("mp3", "libmp3lame"),
        ("adts", "aac"),
        ("webm", "libopus"),
    ],
)
def test_a_file_written_to_a_pipe_is_read_whole(tmp_path, container, codec):
    assert 0 <= seconds_in(piped(container, codec), tmp_path) - len(ORDER) / RATE < 0.15


@pytest.mark.parametrize("rate", [8_000, 22_050, 44_100])
@pytest.mark.parametrize("bit_rates", [("64k", "8k"), ("8k", "64k")])
def test_an_mp3_whose_bit_rate_varies_is_read_whole(tmp_path, rate, bit_rates):
    content = b"".join(piped("mp3", "libmp3lame", rate=rate, b=each) for each in bit_rates)
    assert 0 <= seconds_in(content, tmp_path) - 2 * len(ORDER) / RATE < 0.5


@pytest.mark.parametrize("name", ["WAV", "MP3"])
def test_files_joined_end_to_end_are_read_whole(tmp_path, name):
    assert seconds_in(2 * written(format=name), tmp_path) >= 2 * len(ORDER) / RATE


def test_ogg_files_joined_end_to_end_are_refused(tmp_path):
    with pytest.raises(AudioError, match="several Ogg files"):
        seconds_in(written(format="OGG") + written(format="OGG"), tmp_path)


@pytest.mark.parametrize("declared", [0, 2, 32_000])
def test_a_wav_that_declares_too_little_is_read_whole(tmp_path, declared):
    content = written()
    content = content[:40] + declared.to_bytes(4, "little") + content[44:]
    assert seconds_in(content, tmp_path) == len(ORDER) / RATE
    assert TEXT in run("listen", content).stdout


def test_tags_after_the_samples_are_no_audio(tmp_path):
    tags = b"LIST" + (400).to_bytes(4, "little") + b"INFO".ljust(400, b"x")
    assert seconds_in(written() + tags, tmp_path) == len(ORDER) / RATE


@pytest.mark.parametrize("command", ["decode", "listen"])
@pytest.mark.parametrize(
    ("content", "options"),
    [
        pytest.param(ORDER.tobytes(), [], id="raw"),
        pytest.param(b"\xff\xfb\x90\x00" + ORDER.tobytes(), [], id="raw like MP3"),
        pytest.param(ORDER.repeat(2).tobytes(), ["--rate", "32000"], id="raw at a rate"),
        pytest.param(
            written(np.c_[ORDER, ORDER].repeat(3, 0), 48_000, subtype="PCM_24"), [], id="WAV"
        ),
        pytest.param(written(format="FLAC"), [], id="FLAC"),
        pytest.param(written(format="MP3"), [], id="MP3"),
    ],
)
def test_standard_input_is_read_by_its_header_or_else_as_raw(command, content, options):
    assert TEXT in run(command, content, *options).stdout


@pytest.mark.parametrize("command", ["decode", "listen"])
def test_closed_input_gets_a_plain_message(command):
    line = f"{sys.executable} -m decoder {command} builtin:coffee - <&-"
    ended = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert ended.returncode == 1
    assert "Error: Standard input is closed." in ended.stderr


def test_endless_input_is_refused(monkeypatch):
    monkeypatch.setattr(files, "MAX_PIPED_BYTES", limits.MAX_PIPED_BYTES // 10_000)
    with pytest.raises(AudioError, match="more than 50,000 bytes"):
        load_audio(io.BytesIO(written()), None, RATE)


def test_an_open_file_is_decoded_or_refused_with_the_fix():
    decoder, path = Decoder("builtin:coffee"), ROOT / "examples/audio/order.flac"
    with path.open("rb") as file:
        assert decoder.decode(file).text == TEXT
    with pytest.raises(AudioError, match="not open"):
        decoder.decode(file)
    with path.open() as text, pytest.raises(AudioError, match="open as text"):
        decoder.decode(text)
    with pytest.raises(AudioError, match="pass sample_rate"):
        decoder.decode(io.BytesIO(ORDER.tobytes()))


def test_the_files_of_phones_are_decoded_or_else_named(tmp_path, monkeypatch):
    encode(str(tmp_path / "a.m4a"), "ipod", "aac")
    encode(str(tmp_path / "b.webm"), "webm", "libopus")
    arguments = ["decode", "builtin:coffee", str(tmp_path)]
    assert CliRunner().invoke(main, arguments).stdout.count(TEXT) == 2
    monkeypatch.setitem(sys.modules, "av", None)
    without = CliRunner().invoke(main, arguments)
    assert without.exit_code == 1
    assert all(part in without.stderr for part in ("a.m4a", "b.webm", "[media]"))


@pytest.mark.parametrize(("container", "codec"), [("ipod", "aac"), ("webm", "libopus")])
def test_a_truncated_file_of_a_phone_is_refused(tmp_path, container, codec):
    encode(str(tmp_path / "whole"), container, codec)
    content = (tmp_path / "whole").read_bytes()
    with pytest.raises(AudioError, match="truncated"):
        seconds_in(content[: len(content) // 2], tmp_path)


def test_channels_that_cancel_are_heard_whatever_the_chunks():
    inverted = np.c_[ORDER, -ORDER]
    np.testing.assert_array_equal(load_audio(inverted, RATE, RATE), load_audio(ORDER, RATE, RATE))
    noisy = inverted + np.random.default_rng(0).integers(-50, 50, inverted.shape, np.int16)
    cutter = FrameCutter(RATE, RATE, PCM16)
    in_pieces = np.concatenate([cutter.feed(piece) for piece in np.array_split(noisy, 77)])
    np.testing.assert_array_equal(in_pieces, FrameCutter(RATE, RATE, PCM16).feed(noisy))


def test_only_the_utterance_from_which_the_microphone_dropped_audio_is_rejected(
    monkeypatch, caplog
):
    blocks = np.array_split(np.tile(np.r_[ORDER, np.zeros(RATE, np.int16)], 2), 100)

    class Device(io.BytesIO):
        def __init__(self, callback, **_):
            for number, block in enumerate(blocks):
                callback(
                    block.tobytes(), 0, None, types.SimpleNamespace(input_overflow=number == 20)
                )

    stand_in = types.SimpleNamespace(RawInputStream=Device, PortAudioError=OSError)
    monkeypatch.setitem(sys.modules, "sounddevice", stand_in)
    stream = Decoder("builtin:coffee").stream(RATE)
    with microphone_feed(RATE) as feed:
        results = [result for _ in blocks for result in stream.feed(next(feed.chunks))]
    assert [result.status for result in results + stream.finish()] == ["rejected", "ok"]
    assert "dropped some audio" in caplog.text
