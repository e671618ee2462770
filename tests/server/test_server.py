"""`decoder serve`, with the wyoming package's own client on loopback."""

import asyncio
import json
import re
import signal
import socket
import subprocess
import sys
import time

import numpy as np
import pytest
import soundfile
import soxr
from click.testing import CliRunner
from conftest import ROOT, TINY_WHISPER

pytest.importorskip("wyoming")

from wyoming.audio import AudioChunk

from decoder import Decoder, DecoderError, limits
from decoder.cli import main
from decoder.networks.whisper.loading import load_whisper
from decoder.recognition.recogniser import recogniser_of
from decoder.server.address import address_of
from decoder.server.wyoming import connection
from decoder.server.wyoming.pcm import Pcm
from decoder.server.wyoming.port import open_server
from decoder.server.wyoming.request import Request
from tests.support.stand_in import TOKEN, StandIn
from tests.support.wyoming_client import describe, send_bytes, serving, transcribe

ORDER = "can i get a large dark roast latte with soy milk"
CHUNK = {"type": "audio-chunk", "data": {"rate": 16_000, "width": 2, "channels": 1}}


def samples(name):
    return soundfile.read(ROOT / f"examples/audio/{name}.flac", dtype="int16")[0]


def heard(server, audio, **options):
    return asyncio.run(transcribe(server.uri, bytes(audio), **options)).text


def line(event):
    return json.dumps(event).encode() + b"\n"


@pytest.fixture(scope="module")
def coffee():
    with serving("builtin:coffee") as server:
        yield server


def test_it_describes_itself(coffee):
    (program,) = asyncio.run(describe(coffee.uri)).asr
    assert program.supports_transcript_streaming
    assert [(model.installed, model.languages) for model in program.models] == [(True, ["en"])]


def test_words_are_sent_as_they_come_and_the_utterance_is_logged(coffee):
    answer = asyncio.run(transcribe(coffee.uri, samples("order").tobytes()))
    assert answer.text == ORDER
    assert "can i get a large" in answer.partials
    assert "[ok " in coffee.wait_for(ORDER)


@pytest.mark.parametrize(
    ("rate", "width", "channels", "offset"),
    [
        (44_100, 2, 2, 0),
        (48_000, 3, 1, 0),
        (22_050, 4, 1, 0),
        (16_000, 1, 1, 0),
        (16_000, 1, 1, 128),
    ],
)
def test_any_rate_and_width_is_heard(coffee, rate, width, channels, offset):
    audio = (soxr.resample(samples("order"), 16_000, rate).astype("<i4") << 16).repeat(channels)
    high_bytes = audio.view(np.uint8).reshape(-1, 4)[:, 4 - width :] + np.uint8(offset)
    assert heard(coffee, high_bytes.tobytes(), rate=rate, width=width, channels=channels) == ORDER


@pytest.mark.parametrize("name", ["remind", "unfinished"])
def test_a_rejection_is_an_empty_transcript(coffee, name):
    assert heard(coffee, samples(name)) == ""


def test_silence_and_no_audio_are_empty_transcripts(coffee):
    assert heard(coffee, bytes(32_000)) == heard(coffee, b"") == ""


def test_two_sentences_never_give_just_one_of_them(coffee):
    pause = np.zeros(24_000, np.int16)
    both = np.concatenate([samples("order"), pause, samples("order-espresso")])
    assert heard(coffee, both) == ""


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"GET / HTTP/1.1\r\n\r\n", "not an event"),
        (b"[]\n", "not an event"),
        (b"[" * 60_000 + b"\n", "not an event"),
        (b"x" * 200_000, "not an event"),
        (line({"type": "ping", "data_length": "many"}), "not an event"),
        (line({**CHUNK, "payload_length": 10**10}), "more than 4,000,000 bytes"),
        (line({"type": "audio-chunk"}), "lacks some of its fields"),
        (line({**CHUNK, "data": {"rate": 0, "width": 2, "channels": 1}}), "sample rate of 0"),
        (line({**CHUNK, "data": {"rate": 8000, "width": 0, "channels": 1}}), "1 to 4 bytes"),
        (line({**CHUNK, "data": {"rate": "x", "width": 2, "channels": 1}}), "whole numbers"),
        (line(CHUNK) + line({**CHUNK, "data": {**CHUNK["data"], "rate": 8000}}), "changed"),
        (40 * (line({**CHUNK, "payload_length": 32_000}) + bytes(32_000)), "more than 30 s"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_request_gets_an_error_and_harms_no_other(coffee, data, reason):
    async def side_by_side():
        sound = transcribe(coffee.uri, samples("order").tobytes())
        return await asyncio.gather(send_bytes(coffee.uri, data), sound)

    reply, answer = asyncio.run(side_by_side())
    assert b'"type": "error"' in reply
    assert reason.encode() in reply
    assert answer.text == ORDER


def test_stalled_clients_get_an_error_and_keep_nobody_out(coffee):
    async def target_active():
        half = line({**CHUNK, "payload_length": 640})
        stalled = [send_bytes(coffee.uri, half) for _ in range(limits.MAX_CONNECTIONS)]
        replies = asyncio.gather(*stalled)
        await asyncio.sleep(2)
        return await transcribe(coffee.uri, samples("order").tobytes()), await replies

    answer, replies = asyncio.run(target_active())
    assert answer.text == ORDER
    assert sum(b"No event came" in reply for reply in replies) >= limits.MAX_CONNECTIONS - 1


def test_eight_clients_at_once_get_what_they_get_alone(coffee):
    recordings = [samples(name).tobytes() for name in ("order", "order-mocha", "remind", "yes")] * 2

    async def together():
        return await asyncio.gather(*(transcribe(coffee.uri, each) for each in recordings))

    alone = [heard(coffee, each) for each in recordings]
    assert [answer.text for answer in asyncio.run(together())] == alone


def refusal(*arguments):
    command = [sys.executable, "-m", "decoder", "serve", *arguments]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=180)
    assert ended.returncode in (1, 2)
    return ended.stderr


def test_an_unusable_address_is_named(coffee):
    assert "already in use. Choose another --uri" in refusal("builtin:yes_no", "--uri", coffee.uri)
    assert "is no address" in refusal("builtin:yes_no", "--uri", "10300")


def test_sigterm_ends_it_cleanly_in_the_middle_of_a_decode():
    with serving("builtin:yes_no") as server:
        host, port = server.uri.removeprefix("tcp://").split(":")
        with socket.create_connection((host, port)) as client:
            audio = long_request().tobytes()
            client.sendall(line({**CHUNK, "payload_length": len(audio)}) + audio)
            client.recv(100)
            server.process.send_signal(signal.SIGTERM)
            assert server.process.wait(30) == 0
    assert "Traceback" not in "".join(server.log)


def test_names_follow_home_assistant_through_a_restart(monkeypatch):
    monkeypatch.setenv("HASS_TOKEN", TOKEN)
    odd = ["💡", "...", "灯", "a [b] (c|d) {e} <f>", "\x1b[31m", "\ud800", "x" * 999, 5, None, " "]
    names = {f"lock.odd{number}": name for number, name in enumerate(odd)}
    hass = StandIn({**names, "light.hidden": "Kitchen Lights"}, [{"name": "Hall", "aliases": []}])
    audio = samples("home")
    with hass, serving("builtin:home-assistant/en", "--home", hass.url) as server:
        assert "Kitchen" not in heard(server, audio)
        hass.rename("light.one", "KITCHEN Lights 💡")
        server.wait_for("in force")
        assert heard(server, audio) == "set the KITCHEN Lights 💡 to 75 percent"
        hass.stop()
        server.wait_for("The last names are kept")
        assert heard(server, audio) == "set the KITCHEN Lights 💡 to 75 percent"
        hass.names["light.one"] = "Desk"
        hass.answers["conversation/sentences/list"] = {
            "trigger_sentences": ["make me a double shot espresso"]
        }
        hass.areas = [{"name": "Cookery", "aliases": ["Kitchen lights"]}]
        hass.start()
        server.wait_for("in force")
        assert heard(server, audio) == "set the Kitchen lights to 75 percent"
        assert heard(server, samples("order-espresso")) == "make me a double shot espresso"
    assert TOKEN not in "".join(server.log)


def test_a_wrong_token_is_refused_and_not_printed(monkeypatch, tmp_path):
    (tmp_path / "own.yaml").write_text("intents: {A: {data: [{sentences: ['use {name}']}]}}")
    monkeypatch.setenv("HASS_TOKEN", "another-secret")
    with StandIn({}, []) as hass:
        message = refusal(tmp_path / "own.yaml", "--home", hass.url)
    assert "the token in HASS_TOKEN was refused" in message
    assert "another-secret" not in message


@pytest.mark.usefixtures("tiny_whisper")
def test_a_neural_model_is_served():
    with serving("builtin:coffee", "--model", "en-neural-tiny") as server:
        assert heard(server, samples("order-espresso")) == "make me a double shot espresso"


@pytest.mark.usefixtures("tiny_whisper")
def test_the_grammar_chooses_the_model_and_the_fallback_speaks_its_language():
    with serving("builtin:licht", "--rescore", TINY_WHISPER, "--fallback") as server:
        assert asyncio.run(describe(server.uri)).asr[0].models[0].languages == ["de"]
        assert heard(server, samples("de-licht")) == "schalte das Licht in der Küche ein"
        assert "morgen" in heard(server, samples("de-zug")).lower()


def long_request():
    """Over 8 s, in pieces that are each worth an attempt."""
    return np.resize(np.concatenate([samples("unfinished"), samples("order")]), 29 * 16_000)


def test_a_long_request_holds_up_no_short_one_and_its_true_wait_is_logged(coffee):
    async def side_by_side():
        slow = asyncio.create_task(transcribe(coffee.uri, long_request().tobytes()))
        await asyncio.sleep(0.02)
        return await transcribe(coffee.uri, samples("yes").tobytes()), slow.done(), await slow

    _, was_overtaken, slow = asyncio.run(side_by_side())
    assert not was_overtaken
    logged = re.search(r"answered in (\d+) ms", coffee.wait_for("29.0 s of audio"))
    assert int(logged[1]) / 1000 > slow.seconds / 4


def test_waiting_for_the_decoder_does_not_count_against_the_client(monkeypatch):
    class Slow:
        def start(self):
            return 0

        def step(self, state, word):
            time.sleep(0.6)
            return 0, 0.0

        def final(self, state):
            return 0.0

    decoder = Decoder(["yes"], constraints=[Slow()])
    monkeypatch.setattr(connection, "MAX_WAIT_SECONDS", 0.5)
    service = connection.Service(
        decoder=decoder, language="en", info=None, archive=None, fallback=None
    )

    async def ask():
        async with await open_server(service, address_of("tcp://127.0.0.1:0")) as server:
            uri = f"tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}"
            return await transcribe(uri, samples("yes").tobytes())

    assert asyncio.run(ask()).text == "yes"


@pytest.mark.usefixtures("tiny_whisper")
def test_other_speech_is_passed_on_and_saved_and_noise_is_not(tmp_path):
    options = ["--rescore", TINY_WHISPER, "--fallback", "--save", tmp_path]
    hiss = np.random.default_rng(0).normal(0, 3000, 32_000).astype(np.int16)
    with serving("builtin:yes_no", *options) as server:
        assert "the kitchen lights" in heard(server, samples("home")).lower()
        assert heard(server, samples("yes")) == "yes"
        assert heard(server, hiss) == heard(server, bytes(32_000)) == ""
    saved = map(json.loads, (tmp_path / "manifest.jsonl").read_text().splitlines())
    assert [each["status"] for each in saved] == ["rejected", "ok"]


@pytest.mark.usefixtures("tiny_whisper")
def test_household_noise_that_passes_for_speech_gets_no_text(shared):
    """Whisper wrote "Oh, ho ho ho" for it. The recording is not ours."""
    path = shared / "faults" / "speech" / "fallback-noise-text" / "noise.flac"
    noise, rate = soundfile.read(path, dtype="int16")
    decoder = Decoder("builtin:coffee", model="en-neural")
    request = Request(recogniser_of(decoder), Pcm(AudioChunk(rate, 2, 1, noise.tobytes())))
    request.feed(noise.tobytes())
    assert request.finish(load_whisper(TINY_WHISPER), "en", archive=None).transcript == ""


def test_a_fallback_needs_whisper_and_a_unix_socket_needs_unix(monkeypatch):
    assert (
        "Add --rescore"
        in CliRunner().invoke(main, ["serve", "builtin:yes_no", "--fallback"]).stderr
    )
    monkeypatch.delattr(asyncio, "start_unix_server")
    with pytest.raises(DecoderError, match="no Unix sockets"):
        address_of("unix:///run/decoder")
