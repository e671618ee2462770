"""Sentences are found inside other speech. All of it is synthetic."""

import functools
import json
import tracemalloc

import numpy as np
import pytest
from audio_cases import RATE, in_chunks, noise, silence, speech
from click.testing import CliRunner

from decoder import CtcModel, Decoder, Grammar, OptionError, Status, Turns, enroll
from decoder.cli import main


@pytest.fixture(params=["en-us", "en-neural-tiny"])
def spotter_of(request, tiny_whisper):
    return functools.partial(Decoder, model=request.param, spot=True)


def unbroken(*names):
    """The recordings without the quiet at their ends."""
    return np.concatenate([speech(name)[round(0.3 * RATE) : -round(0.4 * RATE)] for name in names])


def found(decoder, samples, size=1600):
    """Each result, with the seconds of audio after which it came."""
    stream = decoder.stream(RATE)
    for number, chunk in enumerate(in_chunks(samples, size), start=1):
        yield from ((each, number * size / RATE) for each in stream.feed(chunk))
    yield from ((each, len(samples) / RATE) for each in stream.finish())


def test_each_occurrence_is_found_once_with_its_times_and_soon(spotter_of):
    samples = unbroken("order", "home", "remind", "home", "home", "chess")
    heard = list(found(spotter_of(["set the kitchen lights"]), samples))
    starts = [len(unbroken(*names)) / RATE for names in (["order"], ["order", "home", "remind"])]
    starts.append(starts[-1] + len(unbroken("home")) / RATE)
    assert [each.words[0].start for each, _ in heard] == pytest.approx(starts, abs=0.35)
    assert all(each and at - each.words[-1].end <= 1.05 for each, at in heard)


def test_a_pause_does_not_hold_back_the_sentence_before_it(spotter_of):
    """Noise hides the last sound, so that the pause seems to begin before the sentence ends."""
    decoder, said = spotter_of(["with soy milk"]), np.append(speech("order"), silence(2.5))
    noisy = (said + noise(len(said) / RATE, scale) for scale in np.linspace(0.005, 0.03, 6))
    delays = [at - each.words[-1].end for own in noisy for each, at in found(decoder, own)]
    assert delays
    assert max(delays) <= 0.7


def test_results_do_not_depend_on_the_chunks(spotter_of):
    decoder, samples = spotter_of(["kitchen lights"]), unbroken("remind", "home", "order")
    small, large = ([each for each, _ in found(decoder, samples, size)] for size in (173, 10**6))
    assert [each.text for each in small] == ["kitchen lights"]
    assert small == large


def test_other_speech_gives_no_result(spotter_of):
    decoder, samples = spotter_of(["hey computer"]), unbroken("order", "remind", "chess", "home")
    assert list(found(decoder, samples)) == []
    assert decoder.decode(samples, RATE).status is Status.REJECTED
    assert decoder.decode(np.zeros(RATE), RATE).status is Status.SILENCE


def test_the_longest_sentence_wins_and_has_its_slots(spotter_of):
    result = spotter_of("builtin:coffee").decode(unbroken("chess", "order-mocha", "remind"), RATE)
    assert result
    assert result.slots == {
        "size": "small",
        "drink": "iced mocha",
        "milk": "cream",
        "sugar": "brown sugar",
    }
    assert result.confidence == pytest.approx(
        np.prod([each.confidence for each in result.words + result.gaps])
    )


@pytest.mark.parametrize(
    "sentence", ["set the kitchen lights to five percent", "set the lights to seventy five"]
)
def test_an_extra_word_inside_the_sentence_spoils_it(spotter_of, sentence):
    assert not spotter_of([sentence]).decode(unbroken("call", "home"), RATE)


@pytest.mark.parametrize("shift", [0.2, 0.6, 1.0])
def test_a_phrase_is_found_once_where_one_watch_hands_over_to_the_next(shift):
    talk = np.resize(unbroken("order", "remind", "chess"), round((15 - shift) * RATE))
    samples, decoder = (
        np.concatenate([talk, unbroken("call", "home")]),
        Decoder(["call ada lovelace"], spot=True),
    )
    assert len(list(found(decoder, samples))) == 1
    assert decoder.decode(samples, RATE)


def test_memory_stays_flat_in_unbroken_talk():
    stream, talk = Decoder(["hey computer"], spot=True).stream(RATE), unbroken("order", "remind")
    peaks = []
    tracemalloc.start()
    for _ in range(3):
        tracemalloc.reset_peak()
        assert not any(stream.feed(talk) for _ in range(4))
        peaks.append(tracemalloc.get_traced_memory()[1])
    tracemalloc.stop()
    assert peaks[2] < 1.3 * peaks[1]


@pytest.mark.parametrize("pause", [0, 1.0])
def test_turns_take_a_command_after_a_wake_phrase(spotter_of, pause):
    wake, coffee = spotter_of(["seventy five percent"]), spotter_of("builtin:coffee", spot=False)
    parts = [
        unbroken("remind", "home"),
        noise(pause, 3e-4),
        speech("order-mocha")[round(0.3 * RATE) :],
    ]
    turns = Turns(in_chunks(np.concatenate(parts), 320), RATE)
    assert turns.listen(wake).text == "seventy five percent"
    order = turns.listen(coffee, timeout=3)
    assert (order.status, order.text.split()[:2]) == (Status.OK, ["i'd", "like"])


def test_other_speech_does_not_hold_up_a_timeout():
    turns = Turns([unbroken("order", "remind", "home")], RATE)
    waited = turns.listen(Decoder(["hey computer"], spot=True), timeout=2)
    assert (waited.status, 2 <= waited.duration < 3) == (Status.SILENCE, True)


def heard_every_way(decoder, samples):
    """As a file, a stream and a turn."""
    turn = Turns(in_chunks(samples, 320), RATE).listen(decoder)
    return [decoder.decode(samples, RATE), *(each for each, _ in found(decoder, samples)), turn]


def test_a_command_may_begin_inside_talk_but_must_end_at_a_pause(spotter_of):
    said = "set the kitchen lights to seventy five percent"
    decoder = spotter_of([said], spot="start")
    ended = np.concatenate([unbroken("remind", "home"), noise(1.0, 3e-4), unbroken("chess")])
    heard = heard_every_way(decoder, ended)
    assert [(each.status, each.text) for each in heard] == [(Status.OK, said)] * 3
    start = len(unbroken("remind")) / RATE
    assert [each.words[0].start for each in heard] == pytest.approx([start] * 3, abs=0.35)
    going_on = heard_every_way(decoder, unbroken("remind", "home", "chess"))
    assert [each.status for each in going_on] == [Status.REJECTED] * 3


def test_commands_that_end_at_pauses_are_each_found_once(spotter_of):
    decoder = spotter_of(["seventy five percent"], spot="start")
    samples = np.concatenate([unbroken("home"), noise(1.0, 3e-4)] * 3)
    small, large = ([each for each, _ in found(decoder, samples, size)] for size in (173, 10**6))
    assert [each.status for each in small] == [Status.OK] * 3
    assert small == large


def test_a_last_wildcard_reaches_the_pause(spotter_of):
    grammar, samples = Grammar.from_text('start: "remind me to ..."'), speech("remind")
    end = spotter_of(grammar, spot=False).decode(samples, RATE).words[-1].end
    heard = heard_every_way(spotter_of(grammar), samples)
    assert [each.words[-1].end for each in heard if each] == pytest.approx([end] * 3, abs=0.1)


def test_spot_takes_no_other_word():
    with pytest.raises(OptionError, match="True, False or \"start\", not 'end'"):
        Decoder(["yes"], spot="end")


def test_typed_text_must_end_with_a_command():
    decoder = Decoder(["hey robot stop"], spot="start")
    assert decoder.decode_text("Well, hey robot, stop please!").text == "hey robot stop"
    assert not decoder.decode_text("hey robot, stop, no, go on")


def test_typed_text_is_spotted_too():
    decoder = Decoder(["hey robot", "hey robot stop"], spot=True)
    assert decoder.decode_text("Well, hey robot, stop it").text == "hey robot stop"
    assert not decoder.decode_text("hey there robot")


def test_a_keyword_list_is_spotted_and_says_so_if_it_is_not(tmp_path):
    (tmp_path / "wake.kws").write_text("kitchen lights /1e-20/\ngrasshopper /1e-10/\n")
    arguments = ["listen", str(tmp_path / "wake.kws"), "builtin:home.flac", "--json"]
    spotted = CliRunner().invoke(main, [*arguments, "--spot"])
    assert json.loads(spotted.stdout)["text"] == "kitchen lights"
    assert "--spot" not in spotted.stderr
    assert "add --spot" in CliRunner().invoke(main, arguments).stderr


def test_scores_of_letters_are_spotted():
    tokens = list("_|abcdefghijklmnopqrstuvwxyz")
    columns = [tokens.index(each) for mark in "well|hey|computer|is|on|" for each in f"{mark}__"]
    scores = np.log(np.where(np.eye(len(tokens))[columns], 0.9973, 0.0001))
    result = Decoder(["hey computer"], model=CtcModel(tokens), spot=True).decode_scores(scores)
    assert (result.status, result.words[0].start) == (Status.OK, 0.3)


def test_a_voice_cannot_spot(tmp_path):
    enroll(tmp_path / "a.voice", [("yes", "builtin:yes.flac")])
    with pytest.raises(OptionError, match="cannot spot"):
        Decoder(["yes"], model=tmp_path / "a.voice", spot=True)
