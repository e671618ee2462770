"""`decoder serve --uri ws://`, with clients that behave as Vosk's do, and some that do not."""

import asyncio
import contextlib
import functools
import json
import signal
import threading
import weakref

import numpy as np
import pytest
import soundfile
import soxr
from click.testing import CliRunner
from conftest import ROOT

pytest.importorskip("websockets")
pytest.importorskip("wyoming")

from websockets.asyncio.client import connect
from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed, InvalidStatus

from decoder import Decoder, limits
from decoder.cli import main
from decoder.server import clients
from decoder.server.address import address_of
from decoder.server.websocket.connection import Service
from decoder.server.websocket.phrases import PhraseDecoders
from decoder.server.websocket.port import open_server
from decoder.support.garbage import collection_paused
from tests.support.vosk_client import EOF, WEBSOCKET, call
from tests.support.wyoming_client import serving

ESPRESSO = "make me a double shot espresso"
ORDER = "can i get a large dark roast latte with soy milk"
PAGE = "http://localhost:8000"
WIDE = {"sample_rate": 16_000}
PAUSE = bytes(3 * 32_000)


def pcm(name):
    return soundfile.read(ROOT / f"examples/audio/{name}.flac", dtype="int16")[0].tobytes()


def config(**keys):
    return json.dumps({"config": keys})


@pytest.fixture(scope="module")
def server():
    with serving("builtin:coffee", *WEBSOCKET, "--nbest", 3, "--allow-origin", f"{PAGE}/") as up:
        yield up
        up.process.send_signal(signal.SIGTERM)
        assert up.process.wait(30) == 0
    assert "Traceback" not in "".join(up.log)


def heard(server, audio, config=WIDE, **options):
    return asyncio.run(call(server.uri, audio, config, **options))


async def closing_frame(uri, messages):
    async with connect(uri, proxy=None, max_queue=None) as socket:
        with contextlib.suppress(ConnectionClosed):
            for message in messages:
                await socket.send(message)
        await asyncio.wait_for(socket.wait_closed(), 30)
        return socket.close_code, socket.close_reason


@contextlib.asynccontextmanager
async def in_this_process(make_decoder=Decoder):
    decoder = Decoder(["yes"])
    phrase_decoders = PhraseDecoders(make_decoder, decoder.engine.model)
    service = Service(decoder=decoder, phrase_decoders=phrase_decoders, sample_rate=16_000)
    with contextlib.closing(await open_server(service, address_of(WEBSOCKET[1]))) as server:
        yield f"ws://127.0.0.1:{server.sockets[0].getsockname()[1]}"


def test_each_message_gets_one_reply_and_the_result_is_that_of_a_stream(server):
    audio = pcm("order") + PAUSE
    answer = heard(server, audio, size=8000)
    assert len(answer.replies) == -(-len(audio) // 8000) + 1
    assert any(reply.get("partial", "").startswith("can i get a") for reply in answer.replies)
    (expected,) = Decoder("builtin:coffee", nbest=3).stream().feed(audio)
    result, last = answer.results
    assert (result["text"], result["status"], last["text"]) == (ORDER, "ok", "")
    assert (result["slots"], result["values"]) == (expected.slots, expected.values)
    assert (result["confidence"], result["intent"]) == (expected.confidence, None)
    assert result["result"] == [
        {"word": w.word, "start": round(w.start, 3), "end": round(w.end, 3), "conf": w.confidence}
        for w in expected.words
    ]


@pytest.mark.parametrize("name", ["remind", "unfinished"])
def test_a_rejection_has_no_words_and_no_slots(server, name):
    (result,) = heard(server, pcm(name)).results
    assert result.keys() == {"text", "status", "confidence"}
    assert result["text"] == ""
    assert result["status"] in ("rejected", "incomplete")


def test_asterisk_needs_no_configuration_and_gets_no_partial_words_to_act_on(server):
    narrow = soxr.resample(np.frombuffer(pcm("order-espresso"), "<i2"), 16_000, 8_000)
    answer = heard(server, narrow.tobytes(), None, subprotocols=["ws"])
    assert answer.texts == [ESPRESSO]
    assert {reply["partial"] for reply in answer.replies if "partial" in reply} == {""}


def test_words_can_be_turned_off_and_a_model_is_never_honoured(server):
    options = {"sample_rate": "16000", "words": False, "model": "fr-fr"}
    result = heard(server, pcm("order-espresso"), options, size=320).results[0]
    assert result["text"] == ESPRESSO
    assert "result" not in result


def test_alternatives_come_best_first_and_a_rejection_has_an_empty_one(server):
    options = {**WIDE, "max_alternatives": 2}
    accepted, rejected = heard(server, pcm("order") + PAUSE + pcm("remind"), options).results
    best, second = accepted["alternatives"]
    assert best["text"] == ORDER != second["text"]
    assert best["confidence"] == accepted["confidence"] > second["confidence"] >= 0
    assert rejected["alternatives"] == [{"text": "", "confidence": 0}]


def test_one_large_message_loses_none_of_its_sentences(server):
    audio = PAUSE.join(map(pcm, ["unfinished", "order-espresso", "order", "order-espresso"]))
    answer = heard(server, audio, size=len(audio))
    assert [reply["text"] for reply in answer.replies] == [ESPRESSO, ORDER, ESPRESSO]


def test_reset_gives_the_result_and_the_clock_runs_on(server):
    audio = pcm("order-espresso")[: 2 * 42_000]

    async def twice():
        async with connect(server.uri, proxy=None) as socket:
            for message in (config(**WIDE), audio, '{"reset" : 1}', audio, EOF):
                await socket.send(message)
            return [json.loads(reply) async for reply in socket]

    replies = asyncio.run(twice())
    first, second = (each["result"][0]["start"] for each in replies if each.get("text"))
    assert len(replies) == 4
    assert second - first == pytest.approx(42_000 / 16_000, abs=0.002)


@pytest.mark.parametrize(
    ("phrases", "text"),
    [
        (["nine five", "one two three four", "[unk]", "灯"], "four one five nine"),
        (["four one five nine", "for"], "four one five nine"),
        (["for one five nine", "four"], "for one five nine"),
    ],
)
def test_listed_words_are_heard_in_any_order_and_listed_phrases_are_preferred(
    server, phrases, text
):
    result = heard(server, pcm("digits"), {**WIDE, "phrase_list": phrases}).results[0]
    assert (result["text"], result["slots"]) == (text, {})


def test_calls_at_once_get_what_they_get_alone_and_a_list_is_for_one_of_them(server):
    listing = {**WIDE, "phrase_list": ["yes", "no"]}
    calls = [("yes", listing), ("yes", WIDE), ("order-espresso", WIDE), ("order-espresso", listing)]

    async def together():
        return await asyncio.gather(*(call(server.uri, pcm(name), keys) for name, keys in calls))

    alone = [heard(server, pcm(name), keys) for name, keys in calls]
    assert [each.replies for each in asyncio.run(together())] == [each.replies for each in alone]
    assert [each.texts for each in alone] == [["yes"], [], [ESPRESSO], []]


@pytest.mark.parametrize(
    ("messages", "reason"),
    [
        (["{eof"], "not valid JSON"),
        (["[" * 100_000], "not valid JSON"),
        (["[]"], "must be like"),
        (['{"config": 5}'], "must be like"),
        ([" " * 200_001], "over 200,000 characters"),
        ([bytes(3)], "odd number of bytes"),
        ([config(sample_rate=1)], "sample rate of 1 cannot be right"),
        ([config(sample_rate=10**400)], "must be a number"),
        ([config(sample_rate=[8000])], "must be a number"),
        ([config(max_alternatives="many")], "whole number"),
        ([config(phrase_list="yes")], "list of texts"),
        ([config(phrase_list=["[unk]"])], "has no words"),
        ([config(phrase_list=["yes no"] * 2501)], "over 5,000 words"),
        ([config(phrase_list=["灯"]), bytes(2)], "cannot be said"),
        ([config(phrase_list=[f"zq{n}x" for n in range(900)]), b""], "dictionary lacks"),
        ([config()] * 200, "with no audio"),
        ([bytes(1_000_000)] * 8, "Too much is unanswered"),
        ([bytes(1_000_000)] + [b""] * 10_100, "Too much is unanswered"),
        ([bytes(limits.MAX_EVENT_BYTES + 2)], "exceeds limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_client_is_told_why_and_harms_no_other(server, messages, reason):
    async def side_by_side():
        sound = call(server.uri, pcm("yes"), {**WIDE, "phrase_list": ["yes", "no"]})
        return await asyncio.gather(closing_frame(server.uri, messages), sound)

    (code, given), answer = asyncio.run(side_by_side())
    assert code in (1008, 1009)
    assert reason in given
    assert answer.texts == ["yes"]


def test_a_client_that_never_reads_is_ended(monkeypatch):
    async def buffers_full(*_):
        await asyncio.Event().wait()

    monkeypatch.setattr(clients, "MAX_STALL_SECONDS", 0.1)
    monkeypatch.setattr(ServerConnection, "send", buffers_full)

    async def deaf():
        async with in_this_process() as uri:
            return await closing_frame(uri, [bytes(2)])

    assert asyncio.run(deaf()) == (1008, "No reply was read for 0.1 s.")


def test_a_list_is_built_once_and_holds_up_nobody():
    built, may_finish = [], threading.Event()

    def slow_decoder(grammar, words):
        built.append(words)
        may_finish.wait(60)
        return Decoder(grammar, words=words)

    async def meanwhile():
        async with in_this_process(slow_decoder) as uri:
            listed = functools.partial(call, uri, pcm("no"), {"phrase_list": ["no"]})
            waiting = asyncio.create_task(listed())
            while not built:
                await asyncio.sleep(0.01)
            other = await call(uri, pcm("yes"))
            assert not waiting.done()
            may_finish.set()
            return [each.texts for each in (other, await waiting, await listed())]

    assert asyncio.run(meanwhile()) == [["yes"], ["no"], ["no"]]
    assert len(built) == 1


def test_a_client_that_vanishes_in_mid_speech_leaves_no_decoder_behind(monkeypatch):
    monkeypatch.setattr("decoder.server.websocket.phrases._LISTS_KEPT", 0)
    alive = weakref.WeakSet()

    def watched_decoder(grammar, words):
        alive.add(decoder := Decoder(grammar, words=words))
        return decoder

    async def vanish():
        async with in_this_process(watched_decoder) as uri, connect(uri, proxy=None) as socket:
            for message in (config(phrase_list=["yes"]), bytes(2), pcm("order") * 5):
                await socket.send(message)
            await socket.recv()
            assert len(alive) == 1
            socket.transport.abort()
            async with asyncio.timeout(20):
                while alive:
                    await asyncio.sleep(0.01)

    with collection_paused():  # in a server, the collector of cycles seldom runs
        asyncio.run(vanish())


def test_a_silent_client_gives_up_its_place_and_a_new_one_does_not(monkeypatch):
    monkeypatch.setattr(clients, "MAX_CONNECTIONS", 1)

    async def crowd():
        async with in_this_process() as uri, connect(uri, proxy=None) as silent:
            assert await closing_frame(uri, []) == (1008, "There are 1 clients already.")
            monkeypatch.setattr(clients, "_IDLE_SECONDS", 0)
            assert (await call(uri, pcm("yes"))).texts == ["yes"]
            await silent.wait_closed()
            return silent.close_reason

    assert "another client needed its place" in asyncio.run(crowd())


def test_only_an_allowed_page_or_a_program_gets_in(server):
    for origin in (PAGE, server.uri.replace("ws:", "http:")):
        assert heard(server, b"", origin=origin).replies[0]["text"] == ""
    for origin in ("http://localhost:8001", f"{PAGE}.example", "null", "nonsense"):
        with pytest.raises(InvalidStatus) as refusal:
            heard(server, b"", origin=origin)
        assert refusal.value.response.status_code == 403
    assert "--allow-origin null" in server.wait_for("A page from null")


def test_a_name_that_was_pointed_at_this_machine_is_not_its_own_origin(server):
    port = int(server.uri.rpartition(":")[2])
    place = f"rebound.example:{port}"
    with pytest.raises(InvalidStatus):
        asyncio.run(call(f"ws://{place}", b"", origin=f"http://{place}", host="127.0.0.1"))


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ([*WEBSOCKET, "--fallback"], "are for Wyoming"),
        ([*WEBSOCKET, "--allow-origin", "*"], "is no origin"),
        (["--rate", "16000"], "need --uri ws://"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(options, advice):
    run = CliRunner().invoke(main, ["serve", "builtin:yes_no", *options])
    assert (run.exit_code, advice in run.stderr) == (2, True)
