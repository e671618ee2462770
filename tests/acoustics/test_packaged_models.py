"""Models are found by their short names, and each feature works with the optional ones."""

import sys
from pathlib import Path

import pytest
import soundfile
from attrs import frozen
from click.testing import CliRunner

from decoder import Decoder, Grammar, Status, study_cells
from decoder.acoustics.models import load_model
from decoder.cli import main
from decoder.errors import ModelError

ROOT = Path(__file__).resolve().parents[2]
AUDIO = ROOT / "examples" / "audio"
BISTRO = ROOT / "grammars" / "bistro.lark"


@frozen
class Case:
    model: str
    grammar: Path
    audio: Path
    text: str
    off_topic: Path

    def decoder(self, **options):
        return Decoder(self.grammar, model=self.model, **options)


FRENCH = Case(
    "fr-fr",
    BISTRO,
    AUDIO / "fr-cafe.flac",
    "je voudrais un café crème s'il vous plaît",
    off_topic=AUDIO / "fr-train.flac",
)
NARROW_BAND = Case(
    "en-us-8k",
    ROOT / "grammars" / "coffee.lark",
    AUDIO / "order.flac",
    "can i get a large dark roast latte with soy milk",
    off_topic=AUDIO / "chess.flac",
)
each_model = pytest.mark.parametrize("case", [FRENCH, NARROW_BAND], ids=lambda case: case.model)


@frozen
class Forbid:
    word: str

    def start(self):
        return 0

    def step(self, state, word):
        return None if word == self.word else (state, 0.0)

    def final(self, state):
        return 0.0


def test_the_default_is_en_us_and_not_its_narrow_band_namesake():
    assert load_model("en-us") is load_model()
    assert load_model("en-us-8k") is not load_model()


@pytest.mark.parametrize(("typed", "meant"), [("fr_FR", "fr-fr"), ("en-us-8", "en-us-8k")])
def test_a_mistyped_name_gets_a_suggestion(typed, meant):
    with pytest.raises(ModelError, match=rf"Did you mean {meant}\?"):
        load_model(typed)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "soundswallower", None)
    with pytest.raises(ModelError, match=r"pip install .*cell-decoder\[models\]"):
        load_model("fr-fr")


def test_the_command_line_tells_a_short_name_from_a_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = ["decode", str(BISTRO), str(FRENCH.audio), "--model"]
    assert FRENCH.text in CliRunner().invoke(main, [*command, "fr-fr"]).stdout
    assert "there is no such" in CliRunner().invoke(main, [*command, "./fr-fr"]).stderr


@pytest.mark.parametrize(
    ("name", "text", "intent"),
    [
        ("fr-cafe", FRENCH.text, "order"),
        ("fr-jus", "j'aimerais deux jus d'orange", "order"),
        ("fr-addition", "l'addition s'il vous plaît", "bill"),
    ],
)
def test_french_keeps_its_accents_and_apostrophes(name, text, intent):
    result = FRENCH.decoder().decode(AUDIO / f"{name}.flac")
    assert (result.status, result.text, result.intent) == (Status.OK, text, intent)


def test_capitals_and_typographic_apostrophes_need_no_guess():
    text = "J\u2019aimerais deux jus d\u2019orange"
    decoder = Decoder(Grammar.from_text(f'start: "{text}"'), model="fr-fr", strict=True)
    result = decoder.decode(AUDIO / "fr-jus.flac")
    assert (result.status, result.text) == (Status.OK, text)


def test_an_unknown_french_word_is_guessed_and_heard(caplog):
    grammar = Grammar.from_text('start: "je voudrais une" ("chocolatine" | "limonade")')
    result = Decoder(grammar, model="fr-fr").decode(AUDIO / "fr-chocolatine.flac")
    assert "chocolatine ch oo kk oo ll aa tt ii nn" in caplog.text
    assert (result.status, result.text) == (Status.OK, "je voudrais une chocolatine")


@each_model
def test_speech_outside_the_grammar_is_rejected(case):
    assert case.decoder().decode(case.off_topic).status is Status.REJECTED


@each_model
def test_the_n_best_are_distinct_and_led_by_the_spoken_sentence(case):
    result = case.decoder(nbest=3).decode(case.audio)
    texts = [sentence.text for sentence in result.alternatives]
    assert texts[0] == case.text
    assert len(set(texts)) == 3


@each_model
def test_a_constraint_keeps_a_spoken_word_out(case):
    first_word = case.text.split()[0]
    result = case.decoder(constraints=[Forbid(first_word)], reject=False).decode(case.audio)
    assert result.status is Status.OK
    assert first_word not in result.text.split()


@each_model
def test_word_cells_do_not_change_the_answer(case):
    (row,) = study_cells(case.grammar, [case.audio], beams=[140], model=case.model)
    assert row.phone_cells > 0
    assert row.agree == 1.0


def test_a_stream_switches_between_models():
    stream = FRENCH.decoder().stream()
    cases = [FRENCH, NARROW_BAND, FRENCH]
    heard = []
    for case in cases:
        stream.switch(case.decoder())
        samples, rate = soundfile.read(case.audio)
        quiet = samples[: rate // 4]
        for chunk in [samples, *[quiet] * 6]:
            heard += stream.feed(chunk)
    assert [(result.status, result.text) for result in heard] == [
        (Status.OK, case.text) for case in cases
    ]


@pytest.mark.parametrize("name", ["en-us", "en-us-8k", "fr-fr"])
def test_messages_call_a_model_by_its_short_name(name):
    assert load_model(name).name == name
