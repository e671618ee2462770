"""A head with the phones that all languages share, as a user's own folder. Audio is synthetic."""

import json
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner
from conftest import ROOT

from decoder import Decoder, Grammar, LexiconError, ModelError, Phrase
from decoder.acoustics.packaged import MULTILINGUAL_HEAD
from decoder.cli import main
from decoder.languages.phonetics.espeak import transcribe
from training.head.tokens import SHARED_TOKENS

# The IPA has letters that look like others.
# ruff: noqa: RUF001
AUDIO = ROOT / "examples/audio"
FRENCH = {
    "fr-cafe.flac": "je voudrais 1 café crème s'il vous plaît",
    "fr-jus.flac": "j'aimerais 2 jus d'orange",
    "fr-addition.flac": "l'addition s'il vous plaît",
    "fr-chocolatine.flac": "je voudrais une chocolatine",
}


@pytest.fixture(scope="module")
def head(tmp_path_factory):
    return shutil.copytree(MULTILINGUAL_HEAD, tmp_path_factory.mktemp("own") / "head")


def said(tmp_path, model, words, *options):
    """The ways to say each word, as `decoder check` shows them."""
    path = tmp_path / "words.lark"
    path.write_text("start: " + " | ".join(f'"{word}"' for word in words), "utf-8")
    arguments = ["check", str(path), "--model", model, "--json", *map(str, options)]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)["pronunciations"]


def test_one_folder_decodes_french_and_english(head):
    french = Decoder(list(FRENCH.values()), model=f"{head}:fr")
    assert {name: french.decode(AUDIO / name).text for name in FRENCH} == FRENCH
    english = Decoder("builtin:coffee", model=f"{head}:en")
    assert english.decode("builtin:order.flac").slots["drink"] == "latte"


def test_the_language_comes_from_the_name_then_the_folder_then_the_grammar(head, tmp_path):
    grammar = Grammar.from_text("%import decoder.de.yes_no.yes_no\nstart: yes_no")
    folder = shutil.copytree(head, tmp_path / "head")
    (folder / "language.txt").write_text("nl")
    models = (f"{folder}:pt_br", folder, head)
    languages = [Decoder(grammar, model=each).engine.vocabulary.language for each in models]
    assert [each.code for each in languages] == ["pt-BR", "nl", "de"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("{}", "serves many languages, and the grammar states none"),
        ("{}:zz", "cannot read the language zz. Choose from: af am"),
        ("{}:fo", "cannot read the language fo"),
        ("{}:", "after the colon, write a language's code"),
        ("en-us:de", "has only one language"),
    ],
)
def test_a_missing_or_wrong_language_is_refused(head, name, message):
    with pytest.raises(ModelError, match=message):
        Decoder(["ja"], model=name.format(head))


@pytest.mark.parametrize(
    ("language", "word", "way"),
    [
        ("de", "Straße", "ʃ t ʁ a s ə"),
        ("de", "12", "ts v ø l f"),
        ("de", "Team", "t i m"),
        ("de", "z.B.", "ts ɛ t b e"),
        ("es", "cinco", "θ i n k o"),
        ("es-MX", "cinco", "s i n k o"),
        ("eu", "2,5", "b i k o m a b o s t"),
        ("fr", "les", "l e z"),
        ("fr", "l'", "l"),
        ("fr", "bon", "b ɔ ~"),
        ("hi", "पानी", "p a n i"),
        ("ja", "きゃく", "k j a k u"),
        ("ja", "300", "s a n b j a k u"),
        ("ja", "24", "n i dʒ u j o n"),
        ("ja", "七", "ʃ i tʃ i"),
        ("pl", "w", "v"),
        ("ru", "в", "v"),
        ("ru", "мы", "m ɨ"),
        ("tr", "gül", "g y l"),
        ("ur", "21", "ɪ k i s"),
    ],
)
def test_check_shows_how_a_word_is_said(head, tmp_path, language, word, way):
    assert way in said(tmp_path, f"{head}:{language}", [word])[word]


@pytest.mark.parametrize("ipa", ["/ˈd͡ʒiːns/", "dʒ i n s", "ʤi:ns"])
def test_a_lexicon_takes_the_ipa(head, tmp_path, ipa):
    (lexicon := tmp_path / "own.dict").write_text(f"Hose {ipa}\nRock ʁɔ̃k", "utf-8")
    ways = said(tmp_path, f"{head}:de", ["Hose", "Rock"], "--lexicon", lexicon)
    assert ways == {"Hose": ["dʒ i n s"], "Rock": ["ʁ ɔ ~ k"]}


def test_what_is_not_the_ipa_is_refused_with_its_line(head, tmp_path):
    (lexicon := tmp_path / "own.dict").write_text("ja ja\nHose HH OW Z", "utf-8")
    with pytest.raises(LexiconError, match="line 2: 'H', which 'Hose' uses, is no sound of the"):
        Decoder(["Hose"], model=f"{head}:de", lexicon=lexicon)


def test_a_name_in_a_list_may_be_english(head):
    grammar = Grammar.from_text('start: "Ruf" NAME\n%declare NAME')
    decoder = Decoder(grammar, model=f"{head}:de", words={"NAME": ["Mike", "Steve"]})

    def ways(word):
        found = decoder.engine.vocabulary.pronounce(word)
        return [" ".join(SHARED_TOKENS[phone] for phone in way) for way in found]

    assert "m a ɪ k" in ways("Mike")
    assert "s t i v" in ways("Steve")
    assert ways("Ruf") == ["ʁ u f"]


def test_a_word_in_another_script_is_named(head, caplog):
    grammar = Grammar.from_text("start: NAME\n%declare NAME")
    names = ["Anna", "Иван", Phrase("東京", pronunciation="toːkjoː")]
    decoder = Decoder(grammar, model=f"{head}:de", words={"NAME": names})
    assert "Иван is in the Cyrillic script, which is not read in de" in caplog.text
    assert set(decoder.grammar.words) == {"Anna", "東京"}
    with pytest.raises(LexiconError, match="東京 is in the Han script, which is not read in ja"):
        Decoder(["東京"], model=f"{head}:ja")


def test_a_julius_grammar_brings_its_own_phones(head, tmp_path):
    (tmp_path / "g.grammar").write_text("S : WORD\n")
    (tmp_path / "g.voca").write_text("% WORD\n十 j u:\n八つ y a q ts u\n三 s a N\n", "utf-8")
    arguments = ["check", str(tmp_path / "g.grammar"), "--model", f"{head}:ja"]
    shown = CliRunner().invoke(main, arguments).output.splitlines()
    assert {"  十 dʒ u", "  八つ j a ts u", "  三 s a n"} <= set(shown)


def read_nine(voice):
    return {transcribe("9", voice) for _ in range(20)}


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_processes_keep_their_own_languages():
    voices = ["de", "fr", "es", "it"]
    alone = list(map(read_nine, voices))
    assert len(set.union(*alone)) == len(voices)
    with ThreadPoolExecutor(len(voices)) as threads:
        in_threads = threads.map(read_nine, voices * 3)
        with multiprocessing.Pool(2) as processes:
            assert processes.map_async(read_nine, voices).get(timeout=120) == alone
        assert list(in_threads) == alone * 3


def run_python(program, **environment):
    command, environment = [sys.executable, "-c", program], os.environ | environment
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def test_espeak_leaves_the_locale_alone():
    program = """
import locale
from decoder.languages.phonetics.espeak import transcribe
print(ascii(transcribe("\\xdcbel", "de")), locale.setlocale(locale.LC_CTYPE))
"""
    assert run_python(program, LC_ALL="C").stdout.split() == [ascii("ˈyːbəl"), "C"]


@pytest.mark.parametrize("arguments", [["builtin:licht"], ["builtin:bistro", "--model=fr-neural"]])
def test_without_the_extra_the_error_says_what_to_install(arguments):
    program = f"""
import sys
sys.modules["espeakng_loader"] = None
from decoder.cli import main
main(["check", *{arguments}])
"""
    error = run_python(program).stderr
    assert 'pip install "path/to/cell-decoder[languages]"' in error
    assert "Traceback" not in error
