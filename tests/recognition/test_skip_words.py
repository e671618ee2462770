"""Skip words around a sentence are dropped. Inside it, or if not listed, they count as speech."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from conftest import ROOT

from decoder import Decoder, Grammar, LexiconError, OptionError, Phrase
from decoder.audio.reading import load_audio
from decoder.cli import main

AUDIO = ROOT / "examples" / "audio"
POLITE = AUDIO / "bar-latte.flac"  # can i get a latte please
ORDER = AUDIO / "order.flac"  # can i get a large dark roast latte with soy milk
PLAIN = "can i get a latte"
BEFORE_MILK = "can i get a large dark roast latte"
RATE = 16_000


def test_a_usual_skip_word_is_left_out_of_the_words_and_their_times():
    result = Decoder([PLAIN]).decode(POLITE)
    in_full = Decoder([f"{PLAIN} please"]).decode(POLITE)
    assert (result.status, result.text) == ("ok", PLAIN)
    assert result.words[-1].end == pytest.approx(in_full.words[-2].end, abs=0.03)


def test_a_skip_word_is_not_taken_for_a_slot_that_sounds_like_it():
    grammar = Grammar.from_text(f'start: "{PLAIN}" extra?\nextra: "cheese" | "peas"')
    assert Decoder(grammar).decode(POLITE).slots == {}
    assert "extra" in Decoder(grammar, skip_words=[]).decode(POLITE).slots


def test_a_skip_word_that_the_grammar_expects_is_kept():
    grammar = Grammar.from_text(f'start: "{PLAIN}" manners?\nmanners: "please"')
    assert Decoder(grammar).decode(POLITE).slots == {"manners": "please"}


def test_given_phrases_are_dropped_before_and_after_a_sentence():
    decoder = Decoder(["a large dark roast latte"], skip_words=["can i get", "with soy milk"])
    assert decoder.decode(ORDER)
    assert not Decoder(["a large dark roast latte"]).decode(ORDER)


@pytest.mark.parametrize("skip_words", [[], ["thank you"]])
def test_given_phrases_replace_the_usual_ones(skip_words):
    sentences = [PLAIN, f"{PLAIN} cheese"]
    assert Decoder(sentences).decode(POLITE).text == PLAIN
    assert Decoder(sentences, skip_words=skip_words).decode(POLITE).text == f"{PLAIN} cheese"


def test_nothing_is_skipped_inside_a_sentence():
    decoder = Decoder(["can i get a latte with soy milk"], skip_words=["large dark roast"])
    assert not decoder.decode(ORDER)


def test_skip_words_alone_are_no_sentence():
    decoder = Decoder(["yes", "no"], skip_words=["medium", "please"])
    assert not decoder.decode(AUDIO / "bar-size.flac")


def test_a_stream_drops_a_long_tail_and_gives_one_result():
    samples = np.concatenate([load_audio(ORDER, None, RATE), np.zeros(3 * RATE, np.float32)])
    stream = Decoder([BEFORE_MILK], skip_words=["with soy milk"]).stream(RATE)
    results = stream.feed(samples) + stream.finish()
    assert [(result.status, result.text) for result in results] == [("ok", BEFORE_MILK)]


def test_french_has_its_own_skip_words():
    def decode(**options):
        decoder = Decoder(["je voudrais un café crème"], model="fr-fr", **options)
        return decoder.decode(AUDIO / "fr-cafe.flac")  # it ends in "s'il vous plaît"

    assert decode()
    assert not decode(skip_words=[])


def test_a_phrase_may_bring_its_pronunciation():
    skip_words = [Phrase("plz", pronunciation="P L IY Z")]
    assert Decoder([PLAIN], skip_words=skip_words, strict=True).decode(POLITE)


@pytest.mark.parametrize("skip_words", ["please", 3, [None]])
def test_skip_words_must_be_a_list_of_texts(skip_words):
    with pytest.raises(OptionError, match="skip_words"):
        Decoder([PLAIN], skip_words=skip_words)


def test_a_skip_word_that_cannot_be_said_is_named():
    with pytest.raises(LexiconError, match=r"skip words.*plz"):
        Decoder([PLAIN], skip_words=["plz"], strict=True)


@pytest.mark.parametrize(
    ("content", "is_dropped"),
    [
        ("# manners\r\n\r\nThank you\r\n  Please \r\n", True),
        ("plz [P L IY Z]\n", True),
        ("", False),
    ],
)
def test_the_command_reads_skip_words_from_a_word_list(tmp_path, content, is_dropped):
    grammar, skip_words = tmp_path / "order.txt", tmp_path / "skip.txt"
    grammar.write_text(f"{PLAIN}\n{PLAIN} cheese\n")
    skip_words.write_bytes(content.encode("utf-8-sig"))
    arguments = ["decode", grammar, POLITE, "--skip-words", skip_words, "--strict", "--json"]
    run = CliRunner().invoke(main, list(map(str, arguments)))
    assert json.loads(run.stdout)["text"] == (PLAIN if is_dropped else f"{PLAIN} cheese")
