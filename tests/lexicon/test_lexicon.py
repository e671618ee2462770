"""Looking words up in the model's dictionary and in the user's."""

import pytest

from decoder.acoustics.models import load_model
from decoder.errors import LexiconError
from decoder.lexicon.lexicon import Lexicon


@pytest.fixture
def lexicon_with(tmp_path):
    def build(text, encoding="utf-8"):
        path = tmp_path / "extra.dict"
        path.write_text(text, encoding)
        return Lexicon(load_model(), path)

    return build


def said(lexicon, word):
    phones = load_model().units.phones
    return [" ".join(phones[phone] for phone in way) for way in lexicon.pronounce(word)]


def test_the_model_knows_variants_in_any_case():
    lexicon = Lexicon(load_model(), strict=True)
    assert said(lexicon, "the") == said(lexicon, "The") == ["DH AH", "DH IY"]
    assert said(lexicon, "zzyzzq") == []


def test_the_users_file_adds_and_overrides(lexicon_with):
    lexicon = lexicon_with("zorp Z AO R P\nTHE D AH\n")
    assert said(lexicon, "zorp") == ["Z AO R P"]
    assert said(lexicon, "the") == ["D AH"]
    assert said(lexicon, "cat") == ["K AE T"]


@pytest.mark.parametrize(
    "text",
    [
        "zorp Z AO P\nzorp(2) Z ER P",
        "zorp Z AO P\nzorp Z ER P\n",
        ";;; CMUdict\nZORP  Z AO1 P\nZORP(1)  Z ER0 P\nZORP(2)  Z ER2 P\n",
        "# mine\r\n\r\n  Zorp\tz ao p  # a name\r\nZorp(b)\tz er p\r\n",
    ],
)
def test_common_ways_to_write_a_dictionary_agree(lexicon_with, text):
    assert said(lexicon_with(text), "zorp") == ["Z AO P", "Z ER P"]


def test_a_separate_accent_matches_an_accented_letter(lexicon_with):
    assert said(lexicon_with("cafe\u0301 K AE F EY\n"), "caf\u00e9") == ["K AE F EY"]


def test_both_ways_to_type_an_accent_are_one_word(lexicon_with):
    lexicon = lexicon_with("ol\u00e9 OW L EY\nole\u0301(2) AO L EY\n")
    assert said(lexicon, "ol\u00e9") == ["OW L EY", "AO L EY"]


def test_the_exact_case_wins(lexicon_with):
    lexicon = lexicon_with("US Y UW EH S\nus AH S\n")
    assert (said(lexicon, "US"), said(lexicon, "Us")) == (["Y UW EH S"], ["AH S"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_encodings_are_read(lexicon_with, encoding):
    assert said(lexicon_with("café K AE F EY\n", encoding), "café") == ["K AE F EY"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("zorp # to do", "'zorp' has no phones"),
        ("zorp Z OR P", "the model has no phone 'OR'.* AO "),
    ],
)
def test_a_bad_line_is_named_with_the_fix(lexicon_with, line, message):
    with pytest.raises(LexiconError, match=f"extra.dict, line 2: {message}"):
        lexicon_with(f"cat K AE T\n{line}\n")


def test_one_error_lists_all_unknown_words():
    lexicon = Lexicon(load_model(), strict=True)
    lexicon.check(["cat", "Dog"], "pets.lark")
    with pytest.raises(LexiconError, match=r"pets.lark: .* 2 words: blorpt, zorp\n.*--lexicon"):
        lexicon.check(["zorp", "cat", "blorpt", "zorp"], "pets.lark")
