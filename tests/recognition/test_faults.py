"""Inputs on which a result was once `ok` and wrong, or was lost. All the audio is synthetic."""

import functools

import pytest
import soundfile
from conftest import ROOT, still_wrong

from decoder import Decoder, Grammar

FAULTS = ROOT / "tests" / "fixtures" / "faults"
HOME = ROOT / "grammars" / "home.lark"
COFFEE = ROOT / "grammars" / "coffee.lark"

decoder_for = functools.cache(Decoder)


def decode(decoder, name):
    return decoder.decode(FAULTS / f"{name}.flac")


def listen(decoder, name, pause=None):
    samples, rate = soundfile.read(FAULTS / f"{name}.flac")
    stream = decoder.stream(rate, pause)
    return stream.feed(samples) + stream.finish()


def accepted(results):
    return [result.text for result in results if result]


def test_a_negated_command_is_not_ok():
    """It says "don't lock the back door"."""
    assert not decode(decoder_for(HOME), "negation")


def test_a_choice_that_the_grammar_lacks_is_not_ok():
    """It says "unlock the side door"."""
    assert not decode(decoder_for(HOME), "unlisted-slot")


@pytest.mark.usefixtures("tiny_whisper")
@pytest.mark.parametrize(
    "model", ["en-neural-tiny", pytest.param("en-us", marks=still_wrong("start fits well"))]
)
def test_a_short_word_is_not_taken_for_a_similar_one(model):
    """It says "stop"."""
    assert not decode(Decoder(["start"], model=model), "short-word")


def test_talk_is_not_taken_for_digits():
    """It says "who is this"."""
    digits = Grammar.from_text("%import decoder.digit_strings.digits\nstart: digits")
    assert not decode(Decoder(digits), "talk-as-digits")


def test_a_polite_tail_becomes_no_slot():
    """It says "can i get a large latte please"."""
    result = decode(decoder_for(COFFEE), "polite-tail")
    assert result
    assert result.slots == {"size": "large", "drink": "latte"}


def test_an_echo_makes_no_other_command():
    assert accepted([decode(decoder_for(HOME), "echo-room")]) in ([], ["unlock the front door"])


def test_a_chime_before_a_command_does_no_harm():
    assert accepted(listen(decoder_for(HOME), "chime")) == ["unlock the front door"]


def test_thuds_are_no_answers():
    assert accepted(listen(Decoder(["yes", "no"]), "noise-in-stream")) == []


def test_a_quiet_command_is_heard_in_a_stream():
    assert accepted(listen(decoder_for(HOME), "quiet-stream")) == ["lock the front door"]


def test_a_longer_pause_keeps_a_hesitant_command_whole():
    """The speaker stops for 0.65 s after "twenty", where the sentence could end."""
    results = listen(decoder_for(HOME), "pause-cuts", pause=1.0)
    assert accepted(results) == ["set the heating to twenty two degrees"]
    assert len(results) == 1


def test_a_pause_invents_no_words():
    heard = accepted(listen(decoder_for(COFFEE), "pause-invents"))
    assert heard in ([], ["give me a sixteen ounce mocha"])


def test_two_commands_in_a_row_are_never_blended():
    heard = accepted(listen(decoder_for(HOME), "two-commands"))
    assert heard in ([], ["turn on the kitchen light", "lock the front door"])


def test_a_short_pause_parts_two_commands_in_a_row():
    heard = accepted(listen(decoder_for(HOME), "two-commands", pause=0.2))
    assert heard == ["turn on the kitchen light", "lock the front door"]


@pytest.mark.parametrize("pause", [None, 1.0])
def test_a_short_hesitation_does_not_split_an_order(pause):
    (result,) = listen(decoder_for(FAULTS / "pizza.lark"), "short-hesitation", pause)
    assert result
    assert result.text == "i would like two large pizzas with mushrooms and olives please"


@pytest.mark.parametrize("beam", [140, 160, 200])
def test_word_cells_never_add_phone_cells(beam):
    """It is an order with long pauses, in which every word could end again and again."""

    def phone_cells(word_cells):
        decoder = Decoder(FAULTS / "pizza.lark", beam=beam, word_cells=word_cells, reject=False)
        return decode(decoder, "word-cell-blowup").stats.phone_cells

    assert phone_cells(word_cells=True) <= phone_cells(word_cells=False)
