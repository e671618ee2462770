"""A model states its language, and a grammar of another one is warned of."""

import string

import pytest
from ctc_cases import LETTERS

from decoder import CtcModel, Decoder, Grammar, LexiconError, ModelError
from decoder.acoustics.packaged import packaged_folder

FRENCH_LETTERS = ["_", "|", "'", *string.ascii_lowercase, *"àâçèéêîôùû"]


def in_language(code, sentence="radio"):
    return Grammar.from_text(f"#ABNF 1.0;\nlanguage {code};\npublic $main = {sentence};")


def language_of(decoder):
    return decoder.engine.vocabulary.language.code


def copy_of(name, folder):
    """Under another name, as a model of the user's own."""
    source = packaged_folder(name)
    for file in [*source.iterdir(), *source.parent.glob("*.dict")]:
        (folder / file.name).symlink_to(file)
    return folder


@pytest.mark.parametrize(("name", "code"), [("en-us", "en"), ("fr-fr", "fr")])
def test_a_sphinx_model_that_states_nothing_is_known_by_its_phones(tmp_path, name, code):
    assert language_of(Decoder(["radio"], model=name)) == code
    assert language_of(Decoder(["radio"], model=copy_of(name, tmp_path))) == code


def test_a_folder_states_its_language_in_a_file(tmp_path):
    (copy_of("en-us", tmp_path) / "language.txt").write_bytes(b"\xef\xbb\xbfPT_br\r\n")
    assert language_of(Decoder(["radio"], model=tmp_path)) == "pt-BR"


def test_what_is_no_code_is_refused(tmp_path):
    (copy_of("en-us", tmp_path) / "language.txt").write_text("Brazilian Portuguese")
    with pytest.raises(ModelError, match=r"language\.txt: this must hold only the code"):
        Decoder(["radio"], model=tmp_path)
    with pytest.raises(ModelError, match="must be a code such as de"):
        CtcModel(LETTERS, language="German")


def test_plain_letters_are_english_only_if_nothing_says_otherwise():
    assert Decoder(["2"], model=CtcModel(LETTERS)).decode_text("two please").text == "2"
    assert not Decoder(["two"], model=CtcModel(LETTERS, language="id")).decode_text("2")
    assert not Decoder(in_language("id", "two"), model=CtcModel(LETTERS)).decode_text("2")


def test_french_letters_bring_skip_words_but_no_numerals():
    assert Decoder(["oui"], model=CtcModel(FRENCH_LETTERS)).decode_text("oui merci")
    with pytest.raises(LexiconError, match="1 word: 2"):
        Decoder(["2"], model=CtcModel(FRENCH_LETTERS))


def test_a_default_model_is_chosen_by_the_whole_code():
    assert Decoder(in_language("fr-CA")).engine.model.name == "fr-fr"
    with pytest.raises(ModelError, match=r"language is fry, .* cannot read the language fry"):
        Decoder(in_language("fry"))


def test_a_model_of_another_language_is_warned_of(caplog):
    Decoder(in_language("de-AT"), model="en-us")
    (warning,) = caplog.messages
    assert "the grammar's language is de-AT, but that of the model en-us is en" in warning


def test_english_rules_of_the_library_want_an_english_model(caplog):
    Decoder("builtin:yes_no", model=CtcModel(LETTERS, language="nl"))
    assert "the grammar's language is en, but that of the model CTC is nl" in caplog.text


@pytest.mark.parametrize(("of_grammar", "of_model"), [("pt-PT", "pt-BR"), ("de", None)])
def test_another_region_or_an_unknown_language_is_not(caplog, of_grammar, of_model):
    Decoder(in_language(of_grammar), model=CtcModel(LETTERS, language=of_model))
    assert not caplog.messages
