"""A word list is read rightly, or else one message says how it was read."""

import json

import pytest
from click.testing import CliRunner

from decoder import Grammar, GrammarError
from decoder.cli import main
from decoder.grammar.word_list_file import read_phrases

ADA = [("Ada Lovelace", "555")]
TABLE = "| Name | Phone |\n|---|---|\n| Ada Lovelace | 555 |\n"
TALON = "list: user.key\n-\napple: a\nbasket: b\n"


def read(path, content):
    path.write_text(content, encoding="utf-8")
    return [(phrase.text, phrase.value) for phrase in read_phrases(path)]


@pytest.mark.parametrize(
    ("name", "content", "entries"),
    [
        ("a.csv", "Name,Surname,Phone\nAda,Lovelace,555\n", ADA),
        ("a.csv", "Last name,First name,Phone\nLovelace,Ada,555\n", ADA),
        ("a.csv", "Forename,Surname\nAda,Lovelace\n", [("Ada Lovelace", None)]),
        ("a.csv", "Name,First name,Phone\nAda Lovelace,Ada,555\n", ADA),
        ("a.csv", "Surname,Full name,Phone\nLovelace,Ada Lovelace,555\n", ADA),
        ("a.csv", "Nom;Prénom;Téléphone\nLovelace;Ada;555\n", ADA),
        ("a.csv", "Apellidos,Nombre,Teléfono\nLovelace,Ada,555\n", ADA),
        ("a.csv", "lastName,firstName,id\nLovelace,Ada,555\n", ADA),
        ("a.csv", "name,value\n101,Kitchen\n", [("101", "Kitchen")]),
        ("a.csv", "Room,Code\nRoom 101,7\n", [("Room 101", "7")]),
        ("a.csv", "name,value\nE=mc2 Cafe,17\n", [("E=mc2 Cafe", "17")]),
        ("a.txt", "E=mc2 Cafe\t17\n", [("E=mc2 Cafe", "17")]),
        ("a.csv", "name,value\nAda Lovelace [EY D AH],555\n", ADA),
        ("a.csv", "Ada Lovelace = 555\n", ADA),
        ("a.txt", "Ada Lovelace=555\n", ADA),
        ("a.txt", "follow @ada\nAda = @ADA\n", [("follow @ada", None), ("Ada", "@ADA")]),
        ("a.md", TABLE.replace("---", ":-"), ADA),
        ("a.md", "Name | Phone\n-|-\nAda Lovelace | 555\n", ADA),
        ("a.md", TABLE.replace("Ada Lovelace", "**Ada Lovelace**").replace("555", "`555`"), ADA),
        ("a.md", TABLE + "| Bo | 5\\|6 |\n", [*ADA, ("Bo", "5|6")]),
        ("a.md", f"# Friends\n\n{TABLE}\n{TABLE}", ADA * 2),
    ],
)
def test_a_plain_layout_is_read_in_silence(tmp_path, caplog, name, content, entries):
    assert read(tmp_path / name, content) == entries
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "content", "entries", "notice"),
    [
        ("a.csv", "Item,Description\n1001,Flat white\n", [("Flat white", "1001")], "is said"),
        ("a.csv", "entity,description\nlight.desk,Desk\n", [("Desk", "light.desk")], "is said"),
        ("a.csv", "Name,Friendly name\ndesk_lamp,Desk\n", [("Desk", "desk_lamp")], "is said"),
        ("a.csv", "First name,Company name\nAda,Acme\n", [("Ada Acme", None)], "is said"),
        ("a.csv", "Name,Colour\nA-17,red\n", [("A-17", "red")], '"Name" is said'),
        ("a.txt", "1001\tFlat white\n", [("1001", "Flat white")], "first column is said"),
        ("a.csv", "name,value\nA [work] phone,1\n=B1,2\nAda Lovelace,555\n", ADA, "with line 3"),
        ("a.csv", "name\nE=mc2 Cafe\n", [("E", "mc2 Cafe")], "taken for the value"),
        ("a.csv", "Name,Phone\nAda Lovelace,555\n" + ",1\n" * 40, ADA, "7, 8 and 34 more"),
        ("a.csv", "Name,Phone\nAda Lovelace,555\nThe end\n", [*ADA, ("The end", None)], "a note"),
        ("a.md", f'{TABLE}\n"More | less?\nLet me know.\n', ADA, "line 5: this is no part"),
        ("a.md", f"{TABLE}\n| City | Code |\n|--|--|\n| Rome | 6 |\n", ADA, "no part"),
        ("a.txt", "Here:\n```\nAda Lovelace = 555\n```\nMore?\n", ADA, "outside the fences"),
        ("a.txt", "apple: a\nbus: b\n", [("apple: a", None), ("bus: b", None)], "whole line"),
    ],
)
def test_any_other_gets_one_warning(tmp_path, caplog, name, content, entries, notice):
    assert read(tmp_path / name, content) == entries
    assert [notice in message for message in caplog.messages] == [True]


def test_an_empty_spoken_column_is_one_error(tmp_path, caplog):
    with pytest.raises(GrammarError, match=r'"Spoken form" is said.* empty in every row'):
        read(tmp_path / "a.csv", "Command,Binding,Spoken form\n" + "save,ctrl-s,\n" * 40)
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "content", "tool"),
    [
        ("keys.talon-list", TALON, "Talon"),
        ("keys.txt", f"# keys\nos: mac\n{TALON}", "Talon"),
        ("keys.txt", TALON.replace("\n", "\r\n"), "Talon"),
        ("keywords.txt", "HELLO TOASTER @HELLO_TOASTER\n", "sherpa-onnx"),
        ("keywords.txt", "lights on\ngood night :1.5 #0.3\n", "sherpa-onnx"),
        ("keywords.txt", "\u2581HE LL O \u2581WORLD\n", "sherpa-onnx"),
        ("contacts.vcf", "BEGIN:VCARD\nFN:Ada\nEND:VCARD\n", "vCard"),
    ],
)
def test_the_list_of_another_tool_is_named(tmp_path, name, content, tool):
    with pytest.raises(GrammarError, match=tool):
        read(tmp_path / name, content)
    with pytest.raises(GrammarError, match=tool):
        Grammar.from_file(tmp_path / name)


def test_the_layout_of_speech_to_phrase_is_named(tmp_path):
    pytest.importorskip("hassil")
    (tmp_path / "en.yaml").write_text('lists:\n  colour: [red]\ndata:\n  - "paint it {colour}"\n')
    with pytest.raises(GrammarError, match=r"Speech-to-Phrase.*`intents:`"):
        Grammar.from_file(tmp_path / "en.yaml")


def test_check_shows_the_first_entries_as_they_will_be_said(tmp_path):
    (tmp_path / "g.lark").write_text('start: "call" WHO\n%declare WHO')
    (tmp_path / "a.txt").write_text("Bo [B UW] = 5\nroom 2\nann\nbob\ncarl\ndan\n")
    command = ["check", str(tmp_path / "g.lark"), "--words", f"WHO={tmp_path / 'a.txt'}"]
    shown = CliRunner().invoke(main, command).stdout
    assert "(5 of 6):\n  Bo [B UW] = 5\n  room 2 [R UW M T UW]\n" in shown
    listed = json.loads(CliRunner().invoke(main, [*command, "--json"]).stdout)["word_lists"]["WHO"]
    assert listed["size"] == 6
    assert listed["first"][0] == {"text": "Bo", "phones": "B UW", "value": "5"}
