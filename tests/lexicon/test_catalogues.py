"""The shorthand of catalogues is said as people say it. The audio is synthetic."""

import functools
import itertools
import json
import logging
import random
import string

import pytest
from click.testing import CliRunner
from conftest import ROOT

from decoder import Decoder, Grammar, limits
from decoder.acoustics.models import load_model
from decoder.cli import main
from decoder.grammar.word_list_file import read_phrases
from decoder.lexicon.lexicon import Lexicon
from decoder.recognition.recogniser import recogniser_of

FAULT = ROOT / "tests" / "fixtures" / "speech" / "catalogue-names"
ANY_PRODUCT = Grammar.from_text("start: PRODUCT\n%declare PRODUCT")

SAID = {
    '1/2" washer': ["half inch washer", "one half inch washer", "half an inch washer"],
    "3/4 inch elbow": ["three quarter inch elbow", "three quarters of an inch elbow"],
    "5/16\u201d nut": ["five sixteenths nut", "five sixteenth inch nut"],
    "⅜″ bit": ["three eighths inch bit"],
    '1 1/4" valve': ["one and a quarter inch valve", "inch and a quarter valve"],
    "2½'' nail": ["two and a half inch nail"],
    '1/4"-20 rod': ["quarter twenty rod"],
    "bolt M8x40": ["bolt m eight by forty"],
    "bolt M10 \u00d7 60": ["bolt m ten by sixty"],
    'screw #8 x 1-1/2"': ["screw number eight by one and a half"],
    '2"x4"x8\' stud': ["two by four by eight stud", "two inch by four inch by eight foot stud"],
    "door 6'8\"": ["door six foot eight"],
    "gloves XL": ["gloves extra large"],
    "gloves M": ["gloves medium"],
    "cap (L/XL)": ["cap large extra large"],
    "coat (S)": ["coat small"],
    "boots size 10.5": ["boots size ten and a half"],
    "jeans W32 L34": ["jeans waist thirty two length thirty four"],
    "pants 34x32": ["pants thirty four thirty two"],
    "vest 2XL": ["vest double extra large"],
    "bib 3-6 months": ["bib three to six months"],
    "rice 2.5kg": ["rice two and a half kilos", "rice two point five kilograms"],
    "flour 1.5 kg": ["flour one and a half kilos"],
    "sugar 250 g": ["sugar two hundred fifty grams"],
    "milk 0,5L": ["milk half a liter"],
    "juice 12 fl. oz.": ["juice twelve fluid ounces"],
    "soda 10-pack": ["soda ten pack", "soda pack of ten"],
    "eggs 12ct": ["eggs twelve count"],
    "AA cell": ["double a cell"],
    "fuse 5 A": ["fuse five amp"],
    "resistor 220Ω": ["resistor two twenty ohm"],
    "syrup 250mg/5ml": ["syrup two hundred fifty milligrams per five milliliters"],
    "iodine 50µg": ["iodine fifty micrograms"],
    "iron 400 µg": ["iron four hundred micrograms"],
    "coil 8 Ω": ["coil eight ohm"],
    "drops 10 mg/mL": ["drops ten milligrams per milliliter"],
    "Velcro™ w/ hook": ["velcro with hook"],
}


@functools.cache
def catalogue():
    return Decoder(ANY_PRODUCT, words={"PRODUCT": list(SAID)})


def sounds(words, pronounce):
    return {sum(way, ()) for way in itertools.product(*map(pronounce, words))}


def sounds_like(decoder, entry, said):
    vocabulary = recogniser_of(decoder).vocabulary
    (words,) = (
        each for each in vocabulary.word_lists["PRODUCT"].phrases if " ".join(each) == entry
    )
    return bool(sounds(words, vocabulary.pronounce) & sounds(said.split(), load_model().pronounce))


def check(tmp_path, entries, *options):
    (tmp_path / "a.txt").write_text("\n".join(entries), encoding="utf-8")
    (tmp_path / "g.lark").write_text("start: PRODUCT\n%declare PRODUCT")
    command = ["check", str(tmp_path / "g.lark"), "--words", f"PRODUCT={tmp_path / 'a.txt'}"]
    return CliRunner().invoke(main, [*command, *options])


@pytest.mark.parametrize("entry", SAID)
def test_an_entry_can_be_said_and_typed_as_people_say_it(entry):
    for said in SAID[entry]:
        assert sounds_like(catalogue(), entry, said), said
    for typed in [entry, *SAID[entry]]:
        assert catalogue().decode_text(typed).values == {"PRODUCT": entry}, typed


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ('1/2" washer', "one two washer"),
        ('1 1/4" valve', "one one four valve"),
        ("bolt M8x40", "bolt m eight x forty"),
        ("gloves XL", "gloves x l"),
        ("gloves M", "gloves m"),
        ("rice 2.5kg", "rice two point five k g"),
        ("sugar 250 g", "sugar two five oh g"),
    ],
)
def test_the_readings_of_each_character_still_hold(entry, said):
    assert sounds_like(catalogue(), entry, said)


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ('1 1/4" valve', "one quarter inch valve"),
        ('1/2" washer', "one and a half inch washer"),
        ("gloves XL", "gloves large"),
    ],
)
def test_no_reading_names_another_size(entry, said):
    assert not sounds_like(catalogue(), entry, said)
    assert not catalogue().decode_text(said)


def test_ordinary_words_and_numerals_get_no_new_readings():
    words = (
        "in x g no M L Xs 101 1984 3.14 2.5 24/7 12/2 80's 10s 7:30 $5.20 B-52 CO2 3-in-1 1/2/20"
    )
    lexicon = Lexicon(load_model())
    assert [each for each in words.split() if lexicon.language.numerals.read_shorthand(each)] == []


def test_a_letter_is_shorthand_only_in_the_right_company():
    decoder = Decoder([*string.ascii_uppercase, "put 5 boxes in x", "say no 5 times"])
    vocabulary, lexicon = recogniser_of(decoder).vocabulary, Lexicon(load_model())
    for word in vocabulary.words:
        assert tuple(vocabulary.pronounce(word)) == lexicon.pronounce(word)


def test_the_sentences_of_a_grammar_are_read_like_entries():
    decoder = Decoder(["add 1 1/2 cups", "cut a 2 x 4"])
    assert decoder.decode_text("add one and a half cups").text == "add 1 1/2 cups"
    assert decoder.decode_text("cut a two by four").text == "cut a 2 x 4"


def test_a_dictionary_replaces_the_readings(tmp_path):
    (tmp_path / "own.dict").write_text("XL B IH G\ng JH IY\n")
    words = {"PRODUCT": ["XL", "5 g"]}
    decoder = Decoder(ANY_PRODUCT, words=words, lexicon=tmp_path / "own.dict")
    assert sounds_like(decoder, "XL", "big")
    assert not sounds_like(decoder, "XL", "extra large")
    assert not sounds_like(decoder, "5 g", "five grams")


def test_any_jumble_of_shorthand_has_a_bounded_number_of_ways():
    chance, lexicon = random.Random(0), Lexicon(load_model(), strict=True)
    pieces = [*"0125/-x.,\"'#½\u00d7°$: ", "16", "101", "mm", "in", "pk", "XL", "A", "Ω", "ml"]
    words = ["".join(chance.choices(pieces, k=chance.randint(1, 9))) for _ in range(700)]
    words.append("x".join(['1-1/2"'] * 25))
    most = limits.MAX_SHORTHAND_WAYS + limits.MAX_WAYS_TO_SAY
    assert limits.MAX_WAYS_TO_SAY < max(len(lexicon.pronounce(word)) for word in words) <= most


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("plain.txt", '1/2" washer\npipe 2"\n'),
        ("column.txt", '"1/2"" washer"\r\n"pipe 2"""\r\n'),
        ("pasted.txt", '1/2" washer\t1001\npipe 2"\t1002\n'),
        ("saved.txt", '"1/2"" washer"\t1001\n"pipe 2"""\t1002\n'),
        ("typed.csv", 'name,value\n1/2" washer,1001\npipe 2",1002\n'),
        ("saved.csv", 'SKU;Product\n1001;"1/2"" washer"\n1002;"pipe 2"""\n'),
    ],
)
def test_the_mark_for_inches_survives_however_a_list_is_saved(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    assert [each.text for each in read_phrases(tmp_path / name)] == ['1/2" washer', 'pipe 2"']


def test_check_shows_the_readings(tmp_path):
    entries = ['1/2" washer', "bolt M8x40", "sugar 500 g", "room 101"]
    shown = check(tmp_path, entries)
    assert "  M8x40  M eight by forty | M eight times forty\n" in shown.stdout
    assert '  1/2" washer [HH AE F IH N CH W AA SH ER]\n' in shown.stdout
    assert shown.stderr == ""
    readings = json.loads(check(tmp_path, entries, "--json").stdout)["readings"]
    usual = {word: each[0] for word, each in readings.items()}
    assert usual == {'1/2"': "half inch", "M8x40": "M eight by forty", "g": "grams"}


def test_check_warns_of_a_symbol_that_has_no_reading(tmp_path):
    entries = ['1/2" washer', "Oak® (dry), 5%!", "red/blue pen", "5§ clamp", "gap <2mm"]
    shown = check(tmp_path, entries, "--json")
    assert json.loads(shown.stdout)["unread_symbols"] == {"/": ["red/blue"], "§": ["5§"]}
    assert "a.txt, line 4: the symbol § in '5§' has no reading" in shown.stderr
    assert "line 5: 'gap <2mm' is skipped" in shown.stderr
    assert "The symbol < has no reading" in shown.stderr


@pytest.mark.usefixtures("tiny_whisper")
def test_spoken_product_names_are_accepted(caplog):
    words = {"PRODUCT": (FAULT / "catalogue.txt").read_text().splitlines()}
    with caplog.at_level(logging.WARNING):
        decoder = Decoder(FAULT / "pick.lark", words=words, model="en-neural")
    assert caplog.text == ""
    for name, entry in [
        ("washer", '1/2" washer'),
        ("bolt", "hex bolt M8x40"),
        ("elbow", "3/4 inch elbow"),
        ("gloves", "gloves XL"),
    ]:
        result = decoder.decode(FAULT / f"{name}.flac")
        assert (result.status, result.text) == ("ok", f"pick three boxes of {entry}")
