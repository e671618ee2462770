"""Streams find utterances and end them on time, and `decoder listen` prints them."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
import soundfile
from audio_cases import RATE, noise, silence, speech
from click.testing import CliRunner

from decoder import AudioError, Decoder, DecoderError, OptionError, Status, limits
from decoder.audio import microphone, reading
from decoder.audio.voice_activity import VoiceActivity
from decoder.cli import main
from decoder.recognition.connected import ConnectedPass

ROOT = Path(__file__).resolve().parents[2]
COFFEE = str(ROOT / "grammars" / "coffee.lark")
ORDER = "can i get a large dark roast latte with soy milk"


def two_orders(rate=RATE):
    samples = np.concatenate([speech("order", rate), silence(2, rate), speech("order", rate)])
    return (samples * (2**15 - 1)).astype(np.int16)


def hear(stream, audio, chunk_size=RATE):
    results = []
    for first in range(0, len(audio), chunk_size):
        results += stream.feed(audio[first : first + chunk_size])
    return results + stream.finish()


def first_result_and_delay(decoder, samples, pause=None):
    stream = decoder.stream(RATE, pause)
    for end in range(160, len(samples), 160):
        for result in stream.feed(samples[end - 160 : end]):
            return result, end / RATE - result.words[-1].end
    pytest.fail("no utterance ended")


def switch_states(samples):
    switch = VoiceActivity()
    return [switch.step(frame).is_sound for frame in samples.reshape(-1, 160)]


def decoder_of(folder, rule):
    path = folder / "grammar.lark"
    path.write_text(f"start: {rule}\n")
    return Decoder(path)


@pytest.fixture(scope="module")
def coffee():
    return Decoder(COFFEE)


@pytest.fixture
def decodes(monkeypatch):
    """Grows by one entry with each pass over a whole utterance."""
    calls = []
    finish = ConnectedPass.finish

    def counted(self):
        calls.append(finish(self))
        return calls[-1]

    monkeypatch.setattr(ConnectedPass, "finish", counted)
    return calls


def test_the_switch_ignores_a_click_but_not_a_syllable():
    assert not any(switch_states(np.concatenate([silence(1), noise(0.03, 0.5), silence(1)])))
    assert any(switch_states(np.concatenate([silence(1), noise(0.1, 0.5), silence(1)])))


def test_the_switch_follows_the_noise_up_and_down():
    parts = [noise(3, 0.001), noise(4, 0.1), noise(1, 0.001), noise(0.1, 0.02)]
    states = switch_states(np.concatenate(parts))
    assert states[310]
    assert not any(states[600:800])
    assert states[-1]


def test_times_count_from_the_start_of_the_stream(coffee):
    first, second = hear(coffee.stream(RATE), two_orders())
    assert first.text == second.text == ORDER
    shift = len(speech("order")) / RATE + 2
    assert second.words[3].end == pytest.approx(first.words[3].end + shift, abs=0.03)


@pytest.mark.parametrize("rate", [16_000, 44_100])
def test_results_do_not_depend_on_the_chunks(coffee, rate):
    pcm = two_orders(rate)
    whole = hear(coffee.stream(rate), pcm, len(pcm))
    assert [result.text for result in whole] == [ORDER, ORDER]
    assert hear(coffee.stream(rate), pcm, 37) == whole
    assert hear(coffee.stream(rate), pcm.tobytes(), 1001) == whole
    assert hear(coffee.stream(rate), np.column_stack([pcm, pcm]) / 2**15, 500) == whole


@pytest.mark.parametrize("chunk", [b"", np.empty(0), np.empty((0, 2), np.int16)])
def test_an_empty_chunk_is_accepted(coffee, chunk):
    assert coffee.stream(8000).feed(chunk) == []


@pytest.mark.parametrize("chunk", [[0.0], np.full(9, np.nan), np.zeros((2, 999)), np.arange(9)])
def test_an_unusable_chunk_is_refused_and_the_stream_goes_on(coffee, chunk):
    stream = coffee.stream(RATE)
    with pytest.raises(AudioError):
        stream.feed(chunk)
    assert [result.text for result in hear(stream, speech("order"))] == [ORDER]


def test_a_finished_stream_takes_no_more_audio(coffee):
    stream = coffee.stream(RATE)
    assert hear(stream, speech("order"))
    assert stream.finish() == []
    with pytest.raises(DecoderError, match="finished"):
        stream.feed(b"")


@pytest.mark.parametrize(
    ("rest", "pause", "status", "delay"),
    [
        ("", None, Status.OK, 0.25),
        ('"cappuccino"?', None, Status.OK, 0.63),
        ('"cappuccino with sugar"', None, Status.INCOMPLETE, 2.0),
        ("", 1.5, Status.OK, 1.58),
        ('"cappuccino"?', 0.2, Status.OK, 0.28),
        ('"cappuccino with sugar"', 0.2, Status.INCOMPLETE, 2.0),
        ('"cappuccino with sugar"', 3, Status.INCOMPLETE, 3.08),
    ],
)
def test_the_wait_depends_on_what_may_follow_and_on_the_pause(tmp_path, rest, pause, status, delay):
    samples = np.concatenate([speech("unfinished"), silence(4)])
    decoder = decoder_of(tmp_path, f'"can i get a large" {rest}')
    result, waited = first_result_and_delay(decoder, samples, pause)
    assert result.status is status
    assert waited == pytest.approx(delay, abs=0.1)


def order_with_a_gap(coffee, after, seconds):
    words = coffee.decode(speech("order"), RATE).words
    cut = next(round(word.end * RATE) for word in words if word.word == after)
    before, rest = np.split(speech("order"), [cut])
    return np.concatenate([before, noise(seconds, 0.0003), rest])


def test_an_unfinished_sentence_outlasts_a_long_hesitation(coffee):
    results = hear(coffee.stream(RATE), order_with_a_gap(coffee, "roast", 1.5))
    assert [(result.status, result.text) for result in results] == [(Status.OK, ORDER)]


@pytest.mark.parametrize(("gap", "pause"), [(0.5, None), (0.95, 1.0), (2.9, 3)])
def test_a_gap_ends_a_whole_sentence_only_if_it_outlasts_the_pause(coffee, gap, pause):
    held = hear(coffee.stream(RATE, pause), order_with_a_gap(coffee, "latte", gap))
    ended = hear(coffee.stream(RATE, pause), order_with_a_gap(coffee, "latte", gap + 0.4))
    assert [result.text for result in held] == [ORDER]
    assert [result.text for result in ended if result] == [ORDER.removesuffix(" with soy milk")]


@pytest.mark.parametrize("pause", [0, -1, 10.5, float("nan"), "1", True])
def test_an_unusable_pause_is_refused(coffee, pause):
    with pytest.raises(OptionError, match="pause must be"):
        coffee.stream(RATE, pause)


def test_a_stream_is_speaking_from_the_first_word_until_the_result(coffee):
    stream = coffee.stream(RATE)
    stream.feed(silence(1))
    assert not stream.is_speaking
    assert stream.feed(speech("order")[:RATE]) == []
    assert stream.is_speaking
    assert stream.feed(np.concatenate([speech("order")[RATE:], silence(1)]))
    assert not stream.is_speaking


@pytest.mark.parametrize("scale", [3e-4, 0.1])
@pytest.mark.parametrize("model", ["en-us", "en-us-8k"])
def test_hiss_a_rattle_and_a_chime_are_not_speaking(model, scale):
    rattle = np.tile(np.concatenate([noise(0.1, scale), silence(0.1)]), 5)
    seconds = np.arange(RATE) / RATE
    chime = scale * np.sin(2 * np.pi * 880 * seconds) * np.exp(-3 * seconds)
    stream = Decoder(["yes", "no"], model=model).stream(RATE)
    for frame in np.concatenate([noise(2, scale), rattle, chime]).reshape(-1, 160):
        stream.feed(frame)
        assert not stream.is_speaking


def test_a_reset_drops_the_utterance_and_keeps_the_clock(coffee):
    stream = coffee.stream(RATE)
    stream.reset()
    stream.feed(speech("unfinished"))
    assert stream.partial
    stream.reset()
    assert (stream.is_speaking, stream.partial) == (False, "")
    (result,) = hear(stream, speech("order"))
    assert (result.status, result.text) == (Status.OK, ORDER)
    end = len(speech("unfinished")) / RATE + coffee.decode(speech("order"), RATE).words[3].end
    assert result.words[3].end == pytest.approx(end, abs=0.03)


def test_after_a_reset_nothing_is_pending(coffee):
    stream = coffee.stream(RATE)
    stream.feed(speech("order")[: 2 * RATE])
    stream.reset()
    assert stream.finish() == []


@pytest.mark.parametrize("name", ["order", "order-mocha", "order-espresso"])
def test_quiet_audio_is_heard_as_in_a_file(coffee, name):
    samples = np.concatenate([silence(1), speech(name), silence(1)])
    peak = 2**15 * 10 ** (-54 / 20)
    quiet = np.round(samples * (peak / np.abs(samples).max())).astype(np.int16)
    (result,) = hear(coffee.stream(RATE), quiet)
    assert result
    assert result.text == coffee.decode(quiet, RATE).text == coffee.decode(samples, RATE).text


def test_noise_does_not_hold_an_utterance_open(coffee):
    rattle = np.tile(np.concatenate([noise(0.1, 0.003), noise(0.1, 0.0001)]), 40)
    result, waited = first_result_and_delay(coffee, np.concatenate([speech("order"), rattle]))
    assert result.text == ORDER
    assert waited < 3


def test_steady_noise_gives_no_result_and_needs_no_decode(coffee, decodes):
    assert hear(coffee.stream(RATE), noise(10, 0.05)) == []
    assert not decodes


def test_an_utterance_is_ended_at_the_limit(coffee, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UTTERANCE_SECONDS", 1)
    results = hear(coffee.stream(RATE), speech("order"))
    assert max(result.duration for result in results) == 1


def test_waiting_in_silence_needs_no_more_decodes(coffee, decodes):
    assert coffee.stream(RATE).feed(np.concatenate([speech("unfinished"), silence(3)]))
    assert len(decodes) == 1


def test_however_often_an_utterance_pauses_its_cost_is_linear(coffee, decodes):
    words = coffee.decode(speech("order"), RATE).words
    word = speech("order")[round(words[4].start * RATE) : round(words[4].end * RATE)]
    samples = np.tile(np.concatenate([word, silence(0.6)]), 20)
    decodes.clear()
    hear(coffee.stream(RATE), samples)
    assert sum(result.duration for result in decodes) < 4 * len(samples) / RATE


def test_plainly_other_speech_is_judged_once_and_reported_to_its_end(decodes):
    talk = np.concatenate([speech(name) for name in ("remind", "order", "calculator", "home")])
    *_, result = Decoder(["yes", "no"]).stream(RATE).feed(np.concatenate([talk, noise(3, 3e-4)]))
    assert (result.status, result.confidence) == (Status.REJECTED, 0)
    assert result.gaps[-1].end == pytest.approx(len(talk) / RATE, abs=0.6)
    assert sum(each.duration for each in decodes) < len(talk) / RATE / 2


def test_the_counters_of_a_stream_include_its_running_search(coffee):
    (streamed,) = hear(coffee.stream(RATE), speech("order"))
    from_file = coffee.decode(speech("order"), RATE)
    assert (from_file.stats.searches, streamed.stats.searches) == (1, 2)
    assert streamed.stats.phone_cells > 1.2 * from_file.stats.phone_cells


def test_a_stream_switches_only_to_a_decoder(coffee):
    stream = coffee.stream(RATE)
    with pytest.raises(OptionError, match="needs a Decoder"):
        stream.switch(COFFEE)
    assert [result.text for result in hear(stream, speech("order"))] == [ORDER]


def test_a_stream_may_switch_to_a_model_of_another_rate(coffee):
    stream = coffee.stream(RATE)
    stream.switch(Decoder(["yes", "no"], model="en-us-8k"))
    assert [result.text for result in hear(stream, speech("yes"))] == ["yes"]


def test_partial_words_grow_and_change_no_result(coffee, decodes):
    samples = np.concatenate([speech("order"), silence(1)])
    stream = coffee.stream(RATE)
    partials, results = [], []
    for first in range(0, len(samples), 160):
        results += stream.feed(samples[first : first + 160])
        partials.append(stream.partial)
    assert len(decodes) == 1
    assert partials[0] == partials[-1] == ""
    assert {"can i get a large", ORDER} <= set(partials)
    assert results == hear(coffee.stream(RATE), samples)


def test_a_switch_of_grammar_waits_for_the_next_utterance(coffee, tmp_path):
    samples = np.concatenate([speech("order"), silence(2), speech("yes")])
    stream = coffee.stream(RATE)
    stream.feed(samples[:RATE])
    stream.switch(decoder_of(tmp_path, '"yes" | "no"'))
    assert [result.text for result in hear(stream, samples[RATE:])] == [ORDER, "yes"]


def test_new_words_apply_from_the_next_utterance(tmp_path):
    decoder = decoder_of(tmp_path, "ANSWER\n%declare ANSWER")
    decoder.set_words("ANSWER", ["no"])
    stream = decoder.stream(RATE)
    results = stream.feed(np.concatenate([speech("no"), silence(2)]))
    decoder.set_words("ANSWER", ["yes"])
    results += hear(stream, speech("yes"))
    assert [result.text for result in results] == ["no", "yes"]


def listen(*arguments, stdin=None):
    return CliRunner().invoke(main, ["listen", COFFEE, *map(str, arguments)], input=stdin)


def texts(run):
    return [json.loads(line)["text"] for line in run.stdout.splitlines()]


class PortAudioError(Exception):
    pass


class FakeMicrophone:
    def __init__(self, samplerate, callback, **_settings):
        callback(two_orders(samplerate).tobytes() + bytes(4 * samplerate), 0, None, None)

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        return False


@pytest.fixture
def sounddevice(monkeypatch):
    module = SimpleNamespace(
        PortAudioError=PortAudioError,
        RawInputStream=FakeMicrophone,
        query_devices=lambda device, kind: {"default_samplerate": 48_000.0},
    )
    monkeypatch.setitem(sys.modules, "sounddevice", module)
    monkeypatch.setattr(microphone, "_TIMEOUT_SECONDS", 0)
    return module


def test_listen_reads_a_file_longer_than_one_sentence_may_be(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_AUDIO_SECONDS", 5)
    soundfile.write(tmp_path / "long.wav", two_orders(), RATE)
    run = listen(tmp_path / "long.wav")
    assert run.exit_code == 0
    assert run.stdout.count(f": {ORDER}\n") == run.stdout.count("  drink: latte\n") == 2


def test_listen_reads_raw_samples():
    run = listen("-", "--rate", 22_050, "--json", stdin=two_orders(22_050).tobytes())
    assert (run.exit_code, texts(run)) == (0, [ORDER, ORDER])


def test_listen_shows_partial_words_on_a_terminal(monkeypatch):
    monkeypatch.setattr(sys.modules["decoder.cli.listen"], "_is_watched", lambda: True)
    run = listen("-", "--json", stdin=two_orders().tobytes())
    assert "> can i" in run.stderr
    assert texts(run) == [ORDER, ORDER]


def test_listen_takes_a_pause(coffee):
    pcm = (order_with_a_gap(coffee, "latte", 1.0) * (2**15 - 1)).astype(np.int16).tobytes()
    assert texts(listen("-", "--json", "--pause", 1.5, stdin=pcm)) == [ORDER]
    assert ORDER not in texts(listen("-", "--json", stdin=pcm))
    assert listen("-", "--pause", 0).exit_code == 2


def test_listen_refuses_a_rate_for_a_file():
    assert listen("order.wav", "--rate", RATE).exit_code == 2


def test_listen_reports_a_truncated_file(tmp_path):
    path = tmp_path / "cut.wav"
    soundfile.write(path, silence(2), RATE)
    path.write_bytes(path.read_bytes()[:RATE])
    run = listen(path)
    assert run.exit_code == 1
    assert "truncated" in run.stderr


def test_listen_hears_the_microphone_until_it_falls_dead(sounddevice):
    run = listen("--json")
    assert (run.exit_code, texts(run)) == (1, [ORDER, ORDER])
    assert "stopped sending" in run.stderr


def test_listen_stops_quietly_on_ctrl_c(sounddevice, monkeypatch):
    reads = [two_orders(48_000).tobytes() + bytes(4 * 48_000), KeyboardInterrupt]
    monkeypatch.setattr(microphone.Backlog, "__next__", mock.Mock(side_effect=reads))
    run = listen("--json")
    assert (run.exit_code, texts(run)) == (130, [ORDER, ORDER])
    assert "Error" not in run.stderr


def test_listen_says_when_there_is_no_microphone(sounddevice):
    def no_device(device=None, kind=None):
        if kind:
            raise PortAudioError("Error querying device -1")
        return []

    sounddevice.query_devices = no_device
    run = listen()
    assert run.exit_code == 1
    assert "No microphone" in run.stderr


def test_listen_names_the_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    assert "cell-decoder[microphone]" in listen().stderr
