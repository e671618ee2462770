"""Turns survive cancelling, forks and idle sources, and drop audio only when told to."""

import asyncio
import contextlib
import json
import multiprocessing
import queue
import subprocess
import sys
import threading

import numpy as np
import pytest
from audio_cases import RATE, in_chunks, silence, speech

from decoder import Decoder, DecoderError, OptionError, Status, Turns
from decoder.recognition.archive import Archive

YES, NO = (np.concatenate([speech(name), silence(2)]) for name in ("yes", "no"))
PATIENCE = 60  # seconds, after which a test has hung


@pytest.fixture(scope="module")
def yes_no():
    return Decoder(["yes", "no"])


def awaited(turns, decoder):
    return asyncio.run(asyncio.wait_for(turns.alisten(decoder), PATIENCE))


async def cancel_when(has_begun, turn):
    task = asyncio.ensure_future(turn)
    assert await asyncio.to_thread(has_begun.wait, PATIENCE)
    task.cancel()
    with contextlib.suppress(asyncio.CancelledError):
        await task


class Gate:
    """Holds the thread that passes it until it is opened."""

    def __init__(self):
        self.reached, self.opened = threading.Event(), threading.Event()

    def wait(self):
        self.reached.set()
        assert self.opened.wait(PATIENCE)

    def before(self, *chunks):
        self.wait()
        yield from chunks


class GatedConstraint(Gate):
    is_armed = False

    def start(self):
        return 0

    def step(self, state, word):
        return 0, 0.0

    def final(self, state):
        if self.is_armed:
            self.wait()
        return 0.0


def saved_texts(folder):
    lines = (folder / "manifest.jsonl").read_text().splitlines()
    return [json.loads(line)["text"] for line in lines]


def test_idle_sources_hold_up_no_other(yes_no):
    async def run():
        gates = [Gate() for _ in range(40)]
        idle = [asyncio.create_task(Turns(each.before(), RATE).alisten(yes_no)) for each in gates]
        try:
            return await asyncio.wait_for(Turns([YES], RATE).alisten(yes_no), PATIENCE / 2)
        finally:
            for each in gates:
                each.opened.set()
            await asyncio.gather(*idle, return_exceptions=True)

    assert asyncio.run(run()).text == "yes"


def test_a_source_that_never_ends_lets_the_program_exit():
    program = """
import asyncio, contextlib, queue
from decoder.dialogue.source import source_of
with contextlib.suppress(TimeoutError):
    asyncio.run(asyncio.wait_for(source_of(iter(queue.Queue().get, None)).aread(), 0.1))
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=PATIENCE)


@pytest.mark.skipif(sys.platform != "linux", reason="forking is safe only on Linux")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_listens_as_its_parent_has(yes_no):
    def answer():
        assert awaited(Turns([NO], RATE), yes_no).text == "no"

    answer()
    child = multiprocessing.get_context("fork").Process(target=answer, daemon=True)
    child.start()
    child.join(PATIENCE)
    assert child.exitcode == 0


@pytest.mark.parametrize("listen", [awaited, Turns.listen])
def test_the_chunk_that_a_cancelled_turn_waited_for_outlives_its_event_loop(yes_no, listen):
    gate = Gate()
    turns = Turns(gate.before(YES, NO), RATE)
    asyncio.run(cancel_when(gate.reached, turns.alisten(yes_no)))
    gate.opened.set()
    assert [listen(turns, yes_no).text for _ in range(2)] == ["yes", "no"]


def test_an_async_source_is_asked_again_in_the_next_event_loop(yes_no):
    class Polled:
        asked, chunks = threading.Event(), queue.SimpleQueue()

        def __aiter__(self):
            return self

        async def __anext__(self):
            self.asked.set()
            while self.chunks.empty():
                await asyncio.sleep(0.01)
            return self.chunks.get()

    turns = Turns(Polled(), RATE)
    asyncio.run(cancel_when(Polled.asked, turns.alisten(yes_no)))
    Polled.chunks.put(YES)
    assert awaited(turns, yes_no).text == "yes"


def test_an_error_of_the_source_reaches_the_caller(yes_no):
    with pytest.raises(ZeroDivisionError):
        awaited(Turns((1 / 0 for _ in "once"), RATE), yes_no)


@pytest.mark.parametrize("listen", [awaited, Turns.listen])
def test_a_turn_that_is_cancelled_while_it_decodes_saves_nothing(yes_no, tmp_path, listen):
    gate = GatedConstraint()
    other = Decoder(["yeah", "yes"], constraints=[gate])
    gate.is_armed = True
    turns = Turns([YES, NO], RATE, save=tmp_path)
    asyncio.run(cancel_when(gate.reached, turns.alisten(other)))
    threading.Timer(0.1, gate.opened.set).start()
    assert [listen(turns, yes_no).text for _ in range(2)] == saved_texts(tmp_path) == ["yes", "no"]


def test_a_turn_that_is_cancelled_while_it_saves_is_saved_once(yes_no, tmp_path, monkeypatch):
    gate, add = Gate(), Archive.add
    monkeypatch.setattr(Archive, "add", lambda *arguments: gate.wait() or add(*arguments))
    turns = Turns([YES, NO], RATE, save=tmp_path)
    asyncio.run(cancel_when(gate.reached, turns.alisten(yes_no)))
    gate.opened.set()
    assert [awaited(turns, yes_no).text for _ in range(2)] == saved_texts(tmp_path) == ["yes", "no"]


@pytest.mark.parametrize("rate", [8_000, RATE])
def test_discard_drops_what_was_read_and_times_still_count_it(yes_no, rate):
    yes, no = (np.concatenate([speech(name, rate), silence(2, rate)]) for name in ("yes", "no"))
    chunks = [np.concatenate([yes, no]), silence(1, rate), yes]
    turns, undisturbed = Turns(chunks, rate), Turns(chunks, rate)
    turns.listen(yes_no)
    turns.discard()
    waited = turns.listen(yes_no, timeout=0.5)
    assert (waited.status, waited.duration) == (Status.SILENCE, 0.5)
    *_, (expected,) = (undisturbed.listen(yes_no).words for _ in range(3))
    (word,) = turns.listen(yes_no).words
    assert word.start == pytest.approx(expected.start, abs=0.05)
    for _ in range(2):
        with pytest.raises(EOFError):
            turns.listen(yes_no)
        turns.discard()


def test_discard_drops_what_a_cancelled_turn_had_begun_to_hear(yes_no):
    gate = Gate()
    half_a_no = in_chunks(NO[: len(speech("no")) // 2], 160)
    turns = Turns((each for part in (half_a_no, gate.before(YES)) for each in part), RATE)
    asyncio.run(cancel_when(gate.reached, turns.alisten(yes_no)))
    turns.discard()
    gate.opened.set()
    assert turns.listen(yes_no).text == "yes"


def test_discard_drops_the_chunk_that_came_for_a_cancelled_turn(yes_no):
    async def run():
        asked, opened = threading.Event(), asyncio.Event()

        async def chunks():
            asked.set()
            await opened.wait()
            yield NO
            yield YES

        turns = Turns(chunks(), RATE)
        await cancel_when(asked, turns.alisten(yes_no))
        opened.set()
        await asyncio.sleep(0.01)
        turns.discard()
        return await turns.alisten(yes_no)

    assert asyncio.run(run()).text == "yes"


def test_discard_is_refused_during_a_turn(yes_no):
    turns = Turns([YES], RATE)
    with pytest.raises(DecoderError, match="listening already"):
        turns.listen(yes_no, on_speech=turns.discard)


@pytest.mark.parametrize("array", [np.c_[YES, YES], np.c_[YES], np.stack([YES, YES])])
def test_an_array_of_channels_is_not_taken_for_many_chunks(array):
    with pytest.raises(OptionError, match="brackets around a single chunk"):
        Turns(array, RATE)


def test_an_array_whose_rows_are_chunks_is_heard(yes_no):
    assert Turns(YES[: 3 * RATE // 2].reshape(-1, 160), RATE).listen(yes_no).text == "yes"
