"""Raw mu-law and A-law are read wherever raw samples are. The speech is synthetic."""

import io
import json

import numpy as np
import pytest
import soundfile
from audio_cases import in_chunks, speech
from click.testing import CliRunner

from decoder import Decoder, OptionError, Turns
from decoder.audio.encodings import ENCODINGS
from decoder.audio.reading import load_audio
from decoder.cli import main

SUBTYPES = {"pcm16": "PCM_16", "mulaw": "ULAW", "alaw": "ALAW"}


def encoded(encoding, rate=8_000, container="RAW"):
    file = io.BytesIO()
    soundfile.write(file, speech("yes", rate), rate, SUBTYPES[encoding], format=container)
    return file.getvalue()


@pytest.fixture(scope="module")
def yes_no():
    return Decoder(["yes", "no"], model="en-us-8k")


@pytest.mark.parametrize(
    ("encoding", "codes", "values"),
    [  # from the tables of ITU-T G.711
        ("mulaw", [0x00, 0x80, 0xFF, 0xFE], [-32124, 32124, 0, 8]),
        ("alaw", [0x2A, 0xAA, 0xD5, 0x55], [-32256, 32256, 8, -8]),
    ],
)
def test_codes_have_their_standard_values(encoding, codes, values):
    assert list(load_audio(bytes(codes), 8_000, 8_000, ENCODINGS[encoding]) * 2**15) == values


def test_quiet_mu_law_is_not_taken_for_the_frames_of_a_compressed_file():
    data = b"\xff\xf9\xfe\x7c\x7e\xff".ljust(1015, b"\xff") * 3
    assert len(load_audio(data, None, 8_000, ENCODINGS["mulaw"])) == len(data)


@pytest.mark.parametrize("encoding", SUBTYPES)
def test_python_reads_it_everywhere(yes_no, encoding):
    data = encoded(encoding)
    stream = yes_no.stream(8_000, encoding=encoding)
    results = [each for chunk in in_chunks(data, 161) for each in stream.feed(chunk)]
    results += stream.finish()
    results.append(Turns(in_chunks(data, 160), 8_000, encoding=encoding).listen(yes_no))
    results.append(yes_no.decode(data, 8_000, encoding=encoding))
    results.append(yes_no.decode(io.BytesIO(encoded(encoding, container="WAV")), encoding=encoding))
    assert [(each.status, each.text) for each in results] == [("ok", "yes")] * 4


def test_telephone_encodings_assume_their_rate_and_take_arrays_of_codes(yes_no, tmp_path):
    data = encoded("mulaw")
    (tmp_path / "call.ulaw").write_bytes(data)
    stream = yes_no.stream(encoding="mulaw")
    results = stream.feed(np.frombuffer(data, np.uint8)) + stream.finish()
    results.append(yes_no.decode(np.frombuffer(data, np.uint8), encoding="mulaw"))
    results.append(yes_no.decode(tmp_path / "call.ulaw", encoding="mulaw"))
    assert [each.text for each in results] == ["yes"] * 3


@pytest.mark.parametrize("command", ["decode", "listen"])
@pytest.mark.parametrize("source", ["-", "call.raw"])
@pytest.mark.parametrize(
    ("encoding", "rate"), [("mulaw", None), ("alaw", 16_000), ("pcm16", 8_000)]
)
def test_commands_read_it_from_pipes_and_files(
    command, source, encoding, rate, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    data = encoded(encoding, rate or 8_000)
    (tmp_path / "call.raw").write_bytes(data)
    options = [
        "--encoding",
        encoding,
        "--model",
        "en-us-8k",
        *(["--rate", str(rate)] if rate else []),
    ]
    run = CliRunner().invoke(main, [command, "builtin:yes_no", source, "--json", *options], data)
    assert json.loads(run.stdout)["text"] == "yes"


def test_an_unknown_encoding_gets_the_choices(yes_no):
    with pytest.raises(OptionError, match="pcm16, mulaw, alaw"):
        yes_no.stream(encoding="ulaw")
