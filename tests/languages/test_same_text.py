"""Which texts are the same, in every script."""

import pytest

from decoder import CtcModel, Decoder
from decoder.evaluation.wording import is_same
from decoder.languages.registry import language_named
from decoder.recognition.rescoring.comparison import letters_of

OTHER_WORDS = [
    ("hi", "काम", "किम"),
    ("hi", "काम", "कम"),
    ("ta", "பல்", "பல"),
    ("th", "ดี", "ดู"),
    ("ru", "мой", "мои"),
    ("uk", "її", "\u0456\u0456"),
    ("ja", "かき", "かぎ"),
    ("tr", "s\u0131n\u0131r", "sinir"),
]


def decoder_of(code, *sentences):
    letters = sorted(set("".join(sentences)) - {" "})
    return Decoder(sentences, model=CtcModel(["_", "|", *letters], language=code))


@pytest.mark.parametrize("is_stated", [True, False])
@pytest.mark.parametrize(("code", "word", "other"), OTHER_WORDS)
def test_a_mark_that_is_part_of_a_letter_makes_another_word(code, word, other, is_stated):
    code = code if is_stated else None
    decoder = decoder_of(code, word)
    assert decoder.decode_text(f"{word}!").text == word
    assert decoder.decode_text(other).status == "rejected"
    assert not is_same(word, other, language_named(code))
    assert letters_of(word) != letters_of(other)


def test_an_english_model_with_a_dictionary_tells_vowel_signs_apart(tmp_path):
    (tmp_path / "w.dict").write_text("काम K AA M\n", encoding="utf-8")
    assert Decoder(["काम"], lexicon=tmp_path / "w.dict").decode_text("किम").status == "rejected"


@pytest.mark.parametrize(
    ("code", "word", "typed"),
    [
        ("de", "straße", "STRASSE"),
        ("de", "straße", "STRA\N{LATIN CAPITAL LETTER SHARP S}E"),
        ("el", "φως", "ΦΩΣ"),
        ("tr", "\u0131ş\u0131k", "IŞIK"),
        ("tr", "izmir", "İZMİR"),
    ],
)
def test_case_does_not_matter(code, word, typed):
    assert decoder_of(code, word).decode_text(typed).text == word
    assert is_same(word, typed, language_named(code))


@pytest.mark.parametrize(
    ("code", "word", "typed"),
    [("fr", "crème", "creme"), ("ru", "ёлка", "елка"), ("he", "שָׁלוֹם", "שלום")],
)
def test_an_accent_may_be_left_out_of_an_answer_but_not_of_a_label(code, word, typed):
    assert decoder_of(code, word).decode_text(typed).text == word
    assert not is_same(word, typed, language_named(code))


def test_the_tones_of_vietnamese_count():
    assert not decoder_of("vi", "bán").decode_text("bàn")


def test_the_spelling_that_was_typed_wins():
    decoder = decoder_of("de", "maße", "masse")
    assert [decoder.decode_text(each).text for each in ("maße", "masse")] == ["maße", "masse"]


def test_turkish_capitals_are_said_as_their_own_small_letters():
    model = CtcModel(["_", "|", *"iklmrşz\u0131"], language="tr")
    pronounce = Decoder(["IŞIK", "İzmir"], model=model).engine.vocabulary.pronounce
    assert list(pronounce("IŞIK")) == model.pronounce("\u0131ş\u0131k")
    assert list(pronounce("İzmir")) == model.pronounce("izmir")
    assert not decoder_of("tr", "sinir").decode_text("SINIR")
