"""Words as people write them are said as people say them."""

import itertools
from pathlib import Path

import attrs
import pytest

from decoder import Decoder, Grammar, limits
from decoder.acoustics.models import load_model
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.lexicon import Lexicon

AUDIO = Path(__file__).resolve().parents[2] / "examples/audio"

READINGS = {
    "101": ["one hundred one", "one hundred and one", "a hundred and one", "one oh one"],
    "0": ["zero", "oh"],
    "007": ["oh oh seven", "zero zero seven"],
    "3rd": ["third"],
    "20TH": ["twentieth"],
    "112th": ["one hundred twelfth"],
    "1984": ["nineteen eighty four"],
    "1900": ["nineteen hundred"],
    "2005": ["two thousand and five", "twenty oh five"],
    "1980s": ["nineteen eighties"],
    "3.14": ["three point one four"],
    ".5": ["point five"],
    "-5": ["minus five"],
    "1,000": ["one thousand", "a thousand"],
    "2,000,017": ["two million seventeen"],
    "50%": ["fifty percent"],
    "$1": ["one dollar"],
    "$5.20": ["five dollars and twenty cents", "five twenty"],
    "$0.01": ["one cent"],
    "7:30": ["seven thirty", "half past seven"],
    "7:05pm": ["seven oh five p. m."],
    "7:00": ["seven o'clock"],
    "&": ["and"],
    "R&D": ["r. and d."],
    "CO2": ["c. o. two"],
    "B-52": ["b. fifty two"],
    "US": ["us", "u. s."],
    "U.S.,": ["u. s."],
    "A.Q.I.": ["a. q. i."],
    "XQA": ["x. q. a."],
    "GPUs": ["g. p. u.'s"],
    "Crème": ["creme"],
    "don\u2019t": ["don't"],
    "\u201cHello,\u201d": ["hello"],
    "oat-milk": ["oat milk"],
    "LatteMaker": ["latte maker"],
    "giraffes'": ["giraffes"],
    "sandwiches's": ["sandwiches is"],
}


@pytest.fixture(scope="module")
def lexicon():
    return Lexicon(load_model(), strict=True)


@pytest.mark.parametrize("written", READINGS)
def test_a_written_form_has_its_readings(lexicon, written):
    for reading in READINGS[written]:
        ways = itertools.product(*map(load_model().pronounce, reading.split()))
        assert {sum(way, ()) for way in ways} & set(lexicon.pronounce(written)), reading


def test_small_letters_are_not_spelt_out(lexicon):
    assert len(lexicon.pronounce("who")) < len(lexicon.pronounce("WHO"))


def test_the_ways_to_say_a_word_are_bounded(lexicon):
    assert len(lexicon.pronounce("-".join(["101"] * 30))) == limits.MAX_WAYS_TO_SAY


def test_a_symbol_without_a_name_is_unknown(lexicon):
    assert lexicon.pronounce("tea∮") == ()


def test_another_language_has_elision_and_no_english_numbers(tmp_path):
    (tmp_path / "fr.dict").write_text("l' L\neau OW\none W AA N\n")
    dictionary = Dictionary(tmp_path / "fr.dict", load_model().units.phones)
    french = Lexicon(attrs.evolve(load_model(), dictionary=dictionary, language="fr"), strict=True)
    assert french.pronounce("L\u2019eau") == (
        french.pronounce("l'")[0] + french.pronounce("eau")[0],
    )
    assert french.pronounce("1") == ()


def test_the_result_keeps_the_spelling_and_the_punctuation():
    order = "Can I get a LARGE, dark-roast latté - with soy milk ?"
    decoder = Decoder(Grammar.from_text(f'start: "{order}" | "No!"'), strict=True)
    result = decoder.decode(AUDIO / "order.flac")
    assert (result.status, result.text) == ("ok", order)
