"""What a dialogue needs: rejection, words that change, the wildcard and threads."""

import copy
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from conftest import ROOT

from decoder import Decoder, Grammar, GrammarError, LexiconError, OptionError, Phrase, Status
from decoder.cli import main

AUDIO = ROOT / "examples" / "audio"
COFFEE = ROOT / "grammars" / "coffee.lark"
CALL = 'start: "call" CONTACT | "yes"\n%declare CONTACT\n'


@pytest.fixture
def call():
    return Decoder(Grammar.from_text(CALL))


@pytest.mark.parametrize("name", ["digits.flac", "nested.flac", "remind.flac"])
def test_other_speech_is_rejected_with_a_best_guess(name):
    result = Decoder(COFFEE).decode(AUDIO / name)
    assert result.status is Status.REJECTED
    assert result.text
    assert result.confidence < 0.3


def test_with_rejection_off_the_best_whole_sentence_is_ok():
    decoder = Decoder(COFFEE, reject=False)
    for name in ("digits.flac", "unfinished.flac"):
        result = decoder.decode(AUDIO / name)
        assert result
        assert decoder.grammar.parse(result.text)


def test_the_threshold_is_compared_with_the_confidence():
    confidence = Decoder(COFFEE).decode(AUDIO / "order.flac").confidence
    assert Decoder(COFFEE, threshold=confidence).decode(AUDIO / "order.flac")
    result = Decoder(COFFEE, threshold=confidence + 1e-6).decode(AUDIO / "order.flac")
    assert (result.status, result.slots["drink"]) == (Status.REJECTED, "latte")


def test_a_forced_word_has_the_least_confidence():
    forced = Grammar.from_text('start: "can i get a large dark roast mocha with soy milk"')
    words = Decoder(forced, reject=False).decode(AUDIO / "order.flac").words
    assert min(words, key=lambda word: word.confidence).word == "mocha"
    assert all(0 <= word.confidence <= 1 for word in words)


def test_loud_noise_is_no_sentence():
    noise = np.random.default_rng(0).normal(0, 0.1, 48000)
    assert not Decoder(Grammar.from_text('start: "yes" | "six"')).decode(noise, 16000)


def test_words_change_between_utterances(call):
    assert not call.decode(AUDIO / "call.flac")
    call.set_words("CONTACT", ["alan turing", "Ada Lovelace", "ada"])
    assert call.decode(AUDIO / "call.flac").slots == {"CONTACT": "Ada Lovelace"}
    call.set_words("CONTACT", [])
    assert not call.decode(AUDIO / "call.flac")
    assert call.decode(AUDIO / "yes.flac").text == "yes"


def test_an_entry_may_bring_a_value_and_a_pronunciation(call):
    call.set_words("CONTACT", {"ada lovelace": 0, "alan turing": 1})
    assert call.decode(AUDIO / "call.flac").values == {"CONTACT": 0}
    call.set_words("CONTACT", ["ada", Phrase("the countess", "EY D AH L AH V L EY S", [1815])])
    result = call.decode(AUDIO / "call.flac")
    assert (result.text, result.values) == ("call the countess", {"CONTACT": [1815]})


@pytest.mark.parametrize(
    ("name", "entries", "error"),
    [
        ("CONTACTS", ["ada"], GrammarError),
        ("CONTACT", "ada", OptionError),
        ("CONTACT", [7], OptionError),
        ("CONTACT", [Phrase("ada", "EY DD AH")], LexiconError),
    ],
)
def test_bad_entries_leave_the_earlier_ones_in_force(call, name, entries, error):
    call.set_words("CONTACT", ["ada lovelace"])
    with pytest.raises(error):
        call.set_words(name, entries)
    assert call.decode(AUDIO / "call.flac").text == "call ada lovelace"


def test_the_command_fills_a_category_from_a_file(tmp_path):
    (tmp_path / "call.lark").write_text(CALL)
    names = "# friends\r\nalan turing\r\n\r\nada [EY D AH L AH V L EY S] = 555 \r\n"
    (tmp_path / "names.txt").write_text(names, encoding="utf-16")
    arguments = [tmp_path / "call.lark", AUDIO / "call.flac", "--json"]
    words = f"--words=CONTACT={tmp_path / 'names.txt'}"
    run = CliRunner().invoke(main, ["decode", *map(str, arguments), words])
    assert json.loads(run.stdout)["values"] == {"CONTACT": "555"}


def test_a_wildcard_covers_the_speech_between_its_neighbours():
    said = "remind me to water the plants in the garden at five"
    known = Decoder(Grammar.from_text(f'start: "{said}"')).decode(AUDIO / "remind.flac").words
    grammar = 'start: "remind me to" NOTE ("at" ("four" | "five" | "nine"))?\nNOTE: "..."'
    result = Decoder(Grammar.from_text(grammar)).decode(AUDIO / "remind.flac")
    assert result
    assert result.text == "remind me to ... at five"
    (note,) = result.all_slots("NOTE")
    assert (note.start, note.end) == pytest.approx((known[3].start, known[8].end), abs=0.1)


def test_a_wildcard_does_not_beat_real_words():
    decoder = Decoder(Grammar.from_text('start: "call" ("..." | "ada lovelace")'))
    assert decoder.decode(AUDIO / "call.flac").text == "call ada lovelace"


@pytest.mark.parametrize("order", ["order", "order-espresso", "order-mocha"])
def test_a_wildcard_does_not_accept_everything(order):
    reminder = Decoder(Grammar.from_text('start: "remind me to ..."'))
    assert not reminder.decode(AUDIO / f"{order}.flac")


def test_threads_that_share_a_decoder_get_the_results_of_one_thread():
    decoder = Decoder(COFFEE)
    recordings = [soundfile.read(path)[0] for path in sorted(AUDIO.glob("*.flac"))[:8]] * 3
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda samples: decoder.decode(samples, 16000), recordings))
    assert together == [decoder.decode(samples, 16000) for samples in recordings]


def test_pickling_a_decoder_says_what_to_pass_instead_and_copying_one_works():
    yes_no = Decoder(["yes", "no"])
    for held in (yes_no, yes_no.decode):
        with pytest.raises(TypeError, match=r"partial\(Decoder, "):
            pickle.dumps(held)
    assert copy.copy(yes_no).decode_text("no")
