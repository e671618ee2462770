"""Numerals in grammars, word lists, typed text and labels are read in the model's language."""

import subprocess
import sys

import numpy as np
import pytest
from conftest import ROOT

from decoder import CtcModel, Decoder, Grammar, LexiconError
from decoder.evaluation.wording import is_same
from decoder.languages.registry import language_named

LETTERS = [
    *"_|'abcdefghijklmnopqrstuvwxyzäöüßéèíóúçãêęąćłńśżź",
    *map(chr, range(ord("\N{CYRILLIC SMALL LETTER A}"), ord("\N{CYRILLIC SMALL LETTER DZHE}"))),
]


def decoder_of(code, grammar, **options):
    return Decoder(grammar, model=CtcModel(LETTERS, language=code), **options)


def importing(code, rule):
    rules = f"%import decoder.{code}.{rule} -> value\nstart: value"
    return decoder_of(code, Grammar.from_text(rules))


def scores_of(text):
    frames = [*map(LETTERS.index, "_".join(f"{text} ".replace(" ", "|")))]
    return np.where(np.eye(len(LETTERS))[frames], -0.001, -12.0)


@pytest.mark.parametrize(
    ("code", "written", "said"),
    [
        ("de", "64", "vierundsechzig"),
        ("de", "1", "eine"),
        ("de", "100%", "hundert prozent"),
        ("de", "1.200", "eintausendzweihundert"),
        ("de", "1,200", "eins komma zwei null null"),
        ("de", "-0,5", "minus null komma fünf"),
        ("de", "1984", "neunzehnhundertvierundachtzig"),
        ("de", "007", "null null sieben"),
        ("de", "3.", "dritte"),
        ("de-CH", "2.5", "zwei komma fünf"),
        ("fr", "72", "soixante douze"),
        ("fr-BE", "72", "septante deux"),
        ("fr", "3,14", "trois virgule quatorze"),
        ("fr", "1er", "premier"),
        ("es", "21°", "veintiún grados"),
        ("es", "2ª", "segunda"),
        ("es-MX", "1,200", "mil doscientos"),
        ("it", "88", "ottantotto"),
        ("nl", "2e", "tweede"),
        ("pt", "2", "duas"),
        ("pl", "2,5", "dwa przecinek pięć"),
        ("ru", "2,5", "два запятая пять"),
        ("ru", "1000", "тысяча"),
        ("uk", "5", "п'ять"),
    ],
)
def test_a_numeral_is_heard_and_typed_as_its_words(code, written, said):
    heard = decoder_of(code, [written, "99"]).decode_scores(scores_of(said))
    assert (heard.status, heard.text) == ("ok", written)
    assert decoder_of(code, [said]).decode_text(written).text == said
    assert decoder_of(code, [written]).decode_text(said).text == written


def test_a_word_list_is_read_so_too():
    grammar = Grammar.from_text('%declare SENDER\nstart: "spiele" SENDER')
    decoder = decoder_of("de", grammar, words={"SENDER": ["Bayern 3", "Bayern 2"]})
    assert decoder.decode_scores(scores_of("spiele bayern drei")).slots == {"SENDER": "Bayern 3"}


def test_the_french_model_hears_a_numeral():
    grammar = [f"je voudrais {count} café crème" for count in (1, 2, 21, 72)]
    result = Decoder(grammar, model="fr-fr", strict=True).decode(
        ROOT / "examples/audio/fr-cafe.flac"
    )
    assert (result.status, result.text) == ("ok", "je voudrais 1 café crème")


@pytest.mark.parametrize(("code", "written"), [("de", "7:30"), ("de", "2.5"), ("fy", "2")])
def test_what_has_no_sure_reading_cannot_be_said(code, written):
    with pytest.raises(LexiconError, match="no pronunciation is known for 1 word"):
        decoder_of(code, [written])


@pytest.fixture(scope="module")
def french():
    return importing("fr", "numbers.from_minus_10_to_1600")


@pytest.mark.parametrize(
    ("text", "value"),
    [("80", 80), ("-5", -5), ("Vingt et une.", 21), ("1 500", 1500), ("1\u202f500 !", 1500)],
)
def test_a_typed_number_has_its_value(french, text, value):
    assert french.decode_text(text).values == {"value": value}


@pytest.mark.parametrize(
    "text",
    ["4 20", "60 12", "20, 2", "2 100", "1.500", "1,5", ",5", ".5", "7:30", "20-2", "1/2", "5%",
     "<5", "-cinq", "5e", "1 500 1", "9" * 900],
)  # fmt: skip
def test_a_typed_text_never_passes_for_another_number(french, text):
    assert not french.decode_text(text)


def test_typed_digits_keep_their_zeros():
    assert importing("de", "digit_strings.digits").decode_text("030 12").values["value"] == "03012"


def test_a_label_may_have_numerals():
    assert is_same("auf 64%", "auf vierundsechzig Prozent", language_named("de"))
    assert not is_same("auf 46%", "auf vierundsechzig Prozent", language_named("de"))


def test_english_loads_nothing_of_other_languages():
    program = (
        "import sys, decoder\n"
        "assert decoder.Decoder('builtin:durations').decode_text('5 min')\n"
        "assert not {'unicode_rbnf', 'decoder.languages.general'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
