"""Audio in another form than was declared gives its sentence or an error, and never silence."""

import io

import numpy as np
import pytest
import soundfile
from audio_cases import RATE, in_chunks, speech
from click.testing import CliRunner
from conftest import ROOT

from decoder import AudioError, Decoder, Turns
from decoder.cli import main

YES = speech("yes").astype("<f4")
WEBM = ROOT / "tests" / "fixtures" / "faults" / "live.webm"


@pytest.fixture(scope="module")
def yes_no():
    return Decoder(["yes", "no"])


def heard(stream, chunks):
    results = [result for chunk in chunks for result in stream.feed(chunk)]
    return [result.text for result in results + stream.finish()]


def file_of(samples, rate=RATE, **layout):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, **layout)
    return file.getvalue()


def test_float32_bytes_are_heard_as_their_array_is(yes_no, tmp_path):
    expected = yes_no.decode(YES, RATE)
    (tmp_path / "raw").write_bytes(YES.tobytes())
    assert yes_no.decode(YES.tobytes(), RATE, encoding="float32") == expected
    assert yes_no.decode(tmp_path / "raw", RATE, encoding="float32") == expected
    split_inside_samples = Turns(in_chunks(YES.tobytes(), 1001), RATE, encoding="float32")
    assert split_inside_samples.listen(yes_no) == Turns([YES], RATE).listen(yes_no)
    with pytest.raises(AudioError, match="sample_rate"):
        yes_no.decode(YES.tobytes(), encoding="float32")


@pytest.mark.parametrize("command", ["decode", "listen"])
def test_the_commands_take_float32_and_ask_for_it(command):
    arguments = [command, "builtin:yes_no", "-"]
    floats = YES[np.flatnonzero(YES)[0] :].tobytes()
    assert ": yes" in CliRunner().invoke(main, [*arguments, "--encoding", "float32"], floats).stdout
    assert "--encoding float32" in CliRunner().invoke(main, arguments, floats).output


@pytest.mark.parametrize("encoding", ["pcm16", "mulaw"])
def test_floats_in_a_stream_of_another_encoding_are_named_even_after_silence(yes_no, encoding):
    with pytest.raises(AudioError, match='encoding="float32"'):
        heard(yes_no.stream(encoding=encoding), in_chunks(bytes(40_000) + YES.tobytes(), 511))


@pytest.mark.parametrize("scale", [2**7, 2**15, 2**31])
def test_floats_on_the_scale_of_integers_are_refused_and_the_stream_goes_on(yes_no, scale):
    assert yes_no.decode(scale * YES, RATE).text == "yes"
    with pytest.raises(AudioError, match=r"within -1\.\.1"):
        Turns([scale * YES], RATE).listen(yes_no)
    stream = yes_no.stream(encoding="float32")
    with pytest.raises(AudioError, match=r"within -1\.\.1"):
        stream.feed((scale * YES).tobytes() + b"\1")
    assert heard(stream, [YES.tobytes()]) == ["yes"]


def test_floats_a_little_past_full_scale_are_heard(yes_no):
    assert heard(yes_no.stream(), [2 * YES / YES.max()]) == ["yes"]


@pytest.mark.parametrize("size", [3, 10**6])
@pytest.mark.parametrize("encoding", ["pcm16", "float32", "mulaw"])
def test_webm_is_named(yes_no, encoding, size):
    with pytest.raises(AudioError, match="WebM"):
        heard(yes_no.stream(48_000, encoding=encoding), in_chunks(WEBM.read_bytes(), size))


@pytest.mark.parametrize(
    ("samples", "layout", "named"),
    [
        (YES, {"format": "FLAC"}, "FLAC"),
        (YES, {"format": "OGG"}, "Ogg"),
        (YES, {"format": "MP3"}, "MP3"),
        (YES, {"format": "AIFF"}, "AIFF"),
        (YES, {"format": "WAV", "rate": 44_100}, "44100 Hz"),
        (YES, {"format": "WAV", "subtype": "PCM_24"}, "PCM_24"),
        (np.c_[YES, YES], {"format": "WAV"}, "2-channel"),
    ],
)
def test_a_file_of_other_samples_is_named(yes_no, samples, layout, named):
    with pytest.raises(AudioError, match=named):
        heard(yes_no.stream(), in_chunks(file_of(samples, **layout), 10))


@pytest.mark.parametrize("size", [7, 10**6])
def test_a_wav_file_of_the_streams_own_samples_is_heard(yes_no, size):
    assert heard(yes_no.stream(), in_chunks(file_of(YES, format="WAV"), size)) == ["yes"]
