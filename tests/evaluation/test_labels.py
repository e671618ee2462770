"""Labels as people write them: with numerals, intents and values, or outside the grammar."""

import json
import shutil

import pytest
from click.testing import CliRunner
from conftest import ROOT

from decoder.cli import main

LARK = """%import decoder.numbers.number
start: "set the" room "lights to" number "percent" -> dim
room: "kitchen" | "hall"
"""
JSGF = """#JSGF V1.0;
public <dim> = <verb> the <room> lights to 75 percent;
<verb> = set;
<room> = kitchen | hall;
"""


@pytest.fixture
def evaluate(tmp_path):
    shutil.copy(ROOT / "examples/audio/home.flac", tmp_path)

    def evaluate(grammar, table):
        (tmp_path / "grammar").write_text(grammar)
        (tmp_path / "labels.csv").write_text(table)
        arguments = ["eval", str(tmp_path / "grammar"), str(tmp_path / "labels.csv"), "--json"]
        ran = CliRunner().invoke(main, arguments, catch_exceptions=False)
        return json.loads(ran.stdout), ran.stderr

    return evaluate


@pytest.mark.parametrize("grammar", [LARK, JSGF], ids=["words", "numerals"])
@pytest.mark.parametrize("amount", ["75 percent", "75%", "seventy five percent"])
def test_a_numeral_stands_for_the_spoken_number(evaluate, grammar, amount):
    report, warnings = evaluate(
        grammar, f"file,text\nhome.flac,Set the kitchen lights to {amount}."
    )
    assert (report["sentence_accuracy"], report["other_speech"], warnings) == (1, 0, "")


def test_another_number_is_wrong(evaluate):
    report, _ = evaluate(LARK, "file,text\nhome.flac,set the kitchen lights to 70 percent")
    assert (report["sentence_accuracy"], report["insertions"]) == (0, 1)


def test_a_label_that_does_not_parse_gets_a_warning(evaluate):
    report, warnings = evaluate(LARK, "file,text\nhome.flac,set the kichen lights")
    assert report["other_speech"] == 1
    assert "home.flac: set the kichen lights" in warnings


def test_intents_and_values_are_checked(evaluate):
    table = "file,intent,value.number\nhome.flac,dim,75\nhome.flac,dim,70\nhome.flac,off,\n"
    report, _ = evaluate(LARK, table)
    assert report["intent_accuracy"] == pytest.approx(2 / 3)
    assert (report["value_accuracy"], report["right_guesses"]) == (0.5, 1)


def test_only_the_rules_of_jsgf_that_some_label_names_are_slots(evaluate):
    assert evaluate(JSGF, "file,slot.room\nhome.flac,kitchen")[0]["slot_accuracy"] == 1
    table = "file,slot.room,slot.verb\nhome.flac,kitchen,set\nhome.flac,kitchen,"
    assert evaluate(JSGF, table)[0]["slot_accuracy"] == 0.5
