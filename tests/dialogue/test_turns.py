"""Turns give one answer for each question, and count all time in audio. All speech is synthetic."""

import asyncio
import contextlib
import threading

import numpy as np
import pytest
from audio_cases import RATE, in_chunks, noise, silence, speech

from decoder import AudioError, Decoder, DecoderError, OptionError, Status, Turns


@pytest.fixture(scope="module")
def yes_no():
    return Decoder(["yes", "no"])


@pytest.fixture(scope="module")
def coffee():
    return Decoder("builtin:coffee")


def call():
    return np.concatenate([noise(1, 3e-4), speech("yes"), speech("order"), speech("no")])


async def arriving(chunks):
    for chunk in chunks:
        await asyncio.sleep(0)
        yield chunk


@pytest.mark.parametrize("size", [160, 3001, 10**7])
def test_each_question_has_its_own_decoder_however_the_audio_is_cut(yes_no, coffee, size):
    turns = Turns(in_chunks(call(), size), RATE)
    first, second, third = (turns.listen(each) for each in (yes_no, coffee, yes_no))
    assert (first.text, second.slots["drink"], third.text) == ("yes", "latte", "no")
    assert all([first, second, third])
    for _ in range(2):
        with pytest.raises(EOFError):
            turns.listen(yes_no, timeout=5)


def test_turns_hear_what_a_stream_hears(coffee):
    samples = np.concatenate([speech("order"), silence(2), speech("remind"), silence(3)])
    turns = Turns([samples], RATE)
    assert [turns.listen(coffee), turns.listen(coffee)] == coffee.stream(RATE).feed(samples)


def test_a_timeout_is_exact_and_the_next_turn_goes_on_from_it(yes_no):
    turns = Turns([np.concatenate([noise(5, 1e-3), speech("yes")])], RATE)
    for _ in range(2):
        waited = turns.listen(yes_no, timeout=2)
        assert (waited.status, waited.duration) == (Status.SILENCE, 2)
    answer = turns.listen(yes_no, timeout=2)
    assert (answer.text, 5 < answer.words[0].start < 5.5) == ("yes", True)


@pytest.mark.parametrize("timeout", [1.4, 1.5, 2])
def test_speech_that_begins_before_the_timeout_is_heard_to_its_end(coffee, timeout):
    turns = Turns([silence(1), speech("order")], RATE)
    assert turns.listen(coffee, timeout=timeout).slots["milk"] == "soy milk"


def test_noises_neither_answer_nor_hold_up_the_timeout(yes_no):
    rattle = np.tile(np.concatenate([noise(0.1, 0.1), noise(0.1, 1e-3)]), 50)
    calls = []
    waited = Turns([rattle], RATE).listen(yes_no, timeout=3, on_speech=lambda: calls.append(1))
    assert (waited.status, calls) == (Status.SILENCE, [])
    assert 3 <= waited.duration <= 3.5


def test_on_speech_is_called_once_as_the_first_word_begins(coffee):
    sent, moments = [], []
    samples = np.concatenate([silence(1), speech("order")])
    chunks = (sent.append(each) or each for each in in_chunks(samples, 160))
    answer = Turns(chunks, RATE).listen(coffee, on_speech=lambda: moments.append(len(sent) / 100))
    (moment,) = moments
    assert 0 < moment - answer.words[0].start < 0.3


def test_an_answer_that_is_cut_off_is_not_accepted_if_it_could_go_on():
    digits = Decoder("builtin:digit_strings", start="digits")
    assert Turns([speech("digits")], RATE).listen(digits, max_speech=5).values["digits"] == "4159"
    for seconds in (0.4, 0.6, 0.8, 1.0):
        cut = Turns([speech("digits")], RATE).listen(digits, max_speech=seconds)
        assert not cut
        assert cut.duration < seconds + 0.6


def test_the_pause_may_differ_for_each_question():
    repeated = Decoder(["yes", "yes yes"])
    twice = np.concatenate([speech("yes"), silence(0.5), speech("yes"), silence(3)])
    turns = Turns([twice, twice], RATE)
    assert [turns.listen(repeated, pause=each).text for each in (2, 0.3, 0.3)] == [
        "yes yes",
        "yes",
        "yes",
    ]


@pytest.mark.parametrize(
    "options",
    [{"timeout": 0}, {"timeout": "5"}, {"max_speech": 31}, {"pause": -1}, {"on_speech": True}],
)
def test_an_unusable_argument_is_named(yes_no, options):
    with pytest.raises(OptionError, match=next(iter(options))):
        Turns([], RATE).listen(yes_no, **options)


def test_unusable_chunks_are_refused_and_the_turns_go_on(yes_no):
    for chunks in (b"audio", silence(1), None):
        with pytest.raises(OptionError, match="iterable of chunks"):
            Turns(chunks, RATE)
    with pytest.raises(OptionError, match="alisten"):
        Turns(arriving([]), RATE).listen(yes_no)
    turns = Turns(["text", speech("no")], RATE)
    with pytest.raises(AudioError):
        turns.listen(yes_no)
    assert turns.listen(yes_no).text == "no"


def test_fifty_calls_at_once_hear_what_each_hears_alone(yes_no):
    calls = [np.concatenate([silence(0.01 * n), speech(["yes", "no"][n % 2])]) for n in range(50)]

    async def all_at_once():
        turns = (Turns(arriving(in_chunks(each, 1600)), RATE) for each in calls)
        return await asyncio.gather(*(each.alisten(yes_no) for each in turns))

    assert asyncio.run(all_at_once()) == [Turns([each], RATE).listen(yes_no) for each in calls]


def test_alisten_decodes_on_another_thread_and_calls_back_on_its_own():
    threads = {}

    class Witness:
        def start(self):
            return 0

        def step(self, state, word):
            threads["decoding"] = threading.current_thread()
            return 0, 0.0

        def final(self, state):
            return 0.0

    async def on_speech():
        threads["on_speech"] = threading.current_thread()

    decoder = Decoder(["yes"], constraints=[Witness()])
    assert asyncio.run(Turns([speech("yes")], RATE).alisten(decoder, on_speech=on_speech))
    assert threads["on_speech"] is threading.current_thread() is not threads["decoding"]


@pytest.mark.parametrize("size", [1600, 10**7])
def test_no_audio_is_lost_wherever_a_turn_is_cancelled(yes_no, coffee, size):
    async def after_cancelling(seconds):
        turns = Turns(arriving(in_chunks(speech("order"), size)), RATE)
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(turns.alisten(yes_no), seconds)
            return None  # it was not cancelled
        return (await turns.alisten(coffee)).slots["milk"]

    found = {asyncio.run(after_cancelling(0.001 * 1.5**power)) for power in range(12)}
    assert found - {None} == {"soy milk"}


def test_a_cancelled_wait_leaves_the_source_open_and_a_second_listener_is_refused(yes_no):
    async def run():
        queue = asyncio.Queue()

        async def chunks():
            while (chunk := await queue.get()) is not None:
                yield chunk

        turns = Turns(chunks(), RATE)
        waiting = asyncio.create_task(turns.alisten(yes_no))
        await asyncio.sleep(0.05)
        with pytest.raises(DecoderError, match="listening already"):
            await turns.alisten(yes_no)
        waiting.cancel()
        await asyncio.wait([waiting])
        for chunk in (speech("no"), None):
            queue.put_nowait(chunk)
        answer = await turns.alisten(yes_no)
        with pytest.raises(EOFError):
            await turns.alisten(yes_no)
        return answer.text

    assert asyncio.run(run()) == "no"
