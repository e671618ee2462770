"""Word lists as phones and spreadsheets export them."""

import json

import pytest
from click.testing import CliRunner

from decoder import Decoder, LexiconError
from decoder.acoustics.models import load_model
from decoder.cli import main
from decoder.grammar.word_list_file import read_phrases
from decoder.lexicon.lexicon import Lexicon

CALL = "examples/grammars/call.lark"


@pytest.fixture(autouse=True)
def in_project_root(monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath)


def call(path, content, *options):
    path.write_text(content, encoding="utf-8")
    arguments = ["decode", CALL, "builtin:call.flac", "--words", f"CONTACT={path}", "--json"]
    return CliRunner().invoke(main, [*arguments, *options], catch_exceptions=False)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "Ada Lovelace\t1815\nTuring, Alan\t1912\n"),
        ("a.txt", "Ada Lovelace\t\t= 1815\nTuring, Alan = 1912\n"),
        ("a.tsv", "Name\tYear\nAda Lovelace\t1815\nTuring, Alan\t1912\n"),
        ("a.csv", 'Name,Phone\r\nAda Lovelace,1815\r\n"Turing, Alan",1912\r\n,\r\n'),
        ("a.csv", 'Friends,\n,\nName,Phone\nAda Lovelace,1815\n"Turing, Alan",1912\n'),
        ("a.csv", '# by hand,\nid,name\n1815,Ada Lovelace\n1912,"Turing, Alan"\n'),
        ("a.csv", "Contacts 2026\nName;Phone\nAda Lovelace;1815\nTuring, Alan;1912\n"),
        ("a.csv", 'Phone,Name\n1815,Ada Lovelace\n1912,"Turing, Alan"\n'),
        ("a.csv", 'SKU,Product\n1815,Ada Lovelace\nSKU,Product\n1912,"Turing, Alan"\n'),
        ("a.csv", "City|Code\nAda Lovelace|1815\nTuring, Alan|1912\n"),
        ("a.csv", "Nom;Téléphone;\nAda Lovelace;1815;\nTuring, Alan;1912;\n"),
        ("a.csv", "```csv\nAda Lovelace;1815\nTuring, Alan;1912\n```\n"),
        ("a.csv", 'First Name,Last Name,Phone\nAda,Lovelace,1815\n"Turing,",Alan,1912\n'),
        ("a.txt", 'contact_name,value\nAda Lovelace,1815\n"Turing, Alan",1912\n'),
        ("a.md", "| Who | Year |\n|---|--:|\n| Ada Lovelace | 1815 |\n| Turing, Alan | 1912 |\n"),
        ("a.CSV", "sep=;\nAda Lovelace;1815\nTuring, Alan;1912\n"),
    ],
)
def test_two_columns_are_text_and_value(tmp_path, caplog, name, content):
    (tmp_path / name).write_text(content, encoding="utf-8")
    found = [(phrase.text, phrase.value) for phrase in read_phrases(tmp_path / name)]
    assert found == [("Ada Lovelace", "1815"), ("Turing, Alan", "1912")]
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "content", "texts", "notice"),
    [
        ("a.csv", "Name\nAda\nBo\n", ["Ada", "Bo"], None),
        ("a.csv", "Ada\nBo\n", ["Ada", "Bo"], None),
        ("a.csv", "Name,Phone\n#1 Pizza,5\n# a note\n", ["#1 Pizza"], None),
        ("a.txt", "```\n#1 Pizza\n#a note\n```\n", ["#1 Pizza"], None),
        ("a.txt", "Turing, Alan\nLovelace, Ada\n", ["Turing, Alan", "Lovelace, Ada"], None),
        ("a.csv", "Name\n", [], None),
        ("a.csv", "Product,Code\ntea,5\nTotal,5\n", ["tea"], "skipped as a sum"),
        ("a.txt", "Name\nAda\n", ["Ada"], "taken for a heading"),
        ("a.csv", "City\nRome\n", ["Rome"], "taken for a heading"),
        ("a.csv", "Friends\nName\nAda\n", ["Ada"], "all above the heading"),
        ("a.csv", "Ref,Thing\nA1,tea\nA2,jam\n", ["tea", "jam"], '"Thing" is said'),
        ("a.csv", "Planet,Colour\nMars,red\n", ["Planet", "Mars"], "there is no header"),
        ("a.csv", "555,Ada\n556,Bo\n", ["555", "556"], "there is no header"),
        ("a.csv", "Ada\nTuring, Alan\nBo\n", ["Ada", "Turing", "Bo"], "there is no header"),
        ("a.csv", "Name,Phone\n#Ada,5\nBo,6\n", ["Bo"], "begins with #"),
        ("a.csv", "#,Name,Phone\n1,Ada,5\n", ["Ada"], '"Phone" is its value'),
        ("a.txt", "Ada;555\nBo;556\n", ["Ada;555", "Bo;556"], "rename the file to .csv"),
    ],
)
def test_whatever_is_guessed_is_said_in_one_line(tmp_path, caplog, name, content, texts, notice):
    (tmp_path / name).write_text(content, encoding="utf-8")
    assert [phrase.text for phrase in read_phrases(tmp_path / name)] == texts
    assert [notice in message for message in caplog.messages] == ([True] if notice else [])


@pytest.mark.parametrize(
    "entry", ["Ada Lovelace 💡", "❤️ Ada 👩🏽‍💻 Lovelace", "Ada Lovelace🇬🇧", "Ada Lovelace ⭐ ⭐"]
)
def test_an_emoji_is_silent(tmp_path, entry):
    ran = call(tmp_path / "a.txt", f"{entry}\nAlan Turing\n")
    assert json.loads(ran.stdout)["values"] == {"CONTACT": entry}
    assert not ran.stderr


@pytest.mark.parametrize("entry", ["Дмитрий", "💡", "Anna [work]", "山田 さん"])
def test_an_entry_that_cannot_be_said_is_skipped_unless_strict(tmp_path, entry):
    content = f"ada lovelace\n\n{entry}\n"
    entry = entry.removesuffix(" [work]")
    lenient, strict = (call(tmp_path / "a.txt", content, *each) for each in ([], ["--strict"]))
    assert json.loads(lenient.stdout)["text"] == "call ada lovelace"
    assert f"Warning: {tmp_path / 'a.txt'}, line 3: {entry!r} is skipped" in lenient.stderr
    assert f"Error: {tmp_path / 'a.txt'}, line 3: {entry!r} cannot be said" in strict.stderr
    assert (lenient.exit_code, strict.exit_code) == (0, 1)


def test_a_list_of_which_nothing_can_be_said_is_an_error():
    with pytest.raises(LexiconError, match="not Japanese"):
        Decoder(CALL, words={"CONTACT": ["やまだ", "たなか"]})


def test_one_text_with_two_values_gets_a_warning(tmp_path):
    assert not call(tmp_path / "a.txt", "ada lovelace = 1\nada lovelace = 1\n").stderr
    ran = call(tmp_path / "a.txt", "ada lovelace = 1\nada lovelace = 2\n")
    assert "line 2: 'ada lovelace' has the value '1' already" in ran.stderr


def test_a_category_that_was_never_filled_is_named_once(caplog):
    Decoder(CALL, words={"CONTACT": []}).decode("builtin:call.flac")
    assert not caplog.text
    decoder = Decoder(CALL)
    decoder.decode("builtin:call.flac")
    decoder.stream()
    assert caplog.text.count("CONTACT is declared but empty") == 1


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("2kg", "two kilograms"),
        ("2kg", "two kilos"),
        ("500ml", "five hundred milliliters"),
        ("1.5L", "one point five liters"),
        ("1lb", "one pound"),
        ("12oz", "twelve ounce"),
        ("20°C", "twenty degrees celsius"),
        ("kg", "kilograms"),
        ("5G", "five g"),
        ("7minutes", "seven minutes"),
    ],
)
def test_common_units_are_spoken(written, spoken):
    lexicon = Lexicon(load_model(), strict=True)
    phones = tuple(phone for word in spoken.split() for phone in lexicon.pronounce(word)[0])
    assert phones in lexicon.pronounce(written)
