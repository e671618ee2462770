"""Choosing a reader and a start rule; plain text; weights and long lists in lark files."""

import json
import math
from pathlib import Path

import lark
import pytest
from click.testing import CliRunner

from decoder import Grammar
from decoder.cli import main
from decoder.errors import GrammarError
from decoder.grammar import Parser
from decoder.grammar.formats import registry
from decoder.grammar.formats.interface import Evidence, Format
from decoder.grammar.formats.sentences import rules_of_sentences
from decoder.limits import MAX_BRACKET_DEPTH, MAX_GRAMMAR_BYTES

YES = Path(__file__).resolve().parents[2] / "examples" / "audio" / "yes.flac"
NAMES = "\n  | ".join(f'"first{number}" "last"' for number in range(40))
WEIGHTED = """
start: "tea"  // weight: 4
     | "iced" "coffee" -> cold # weight: 2
     | "water"  // weight: in grams
     | "ink"  // weight: 0
"""


def log_weight(grammar, sentence):
    parser = Parser(grammar)
    state, total = parser.start, 0.0
    for word in sentence.split():
        state, weight = parser.step(state, word)
        total += weight
    return total + parser.final(state)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.LARK", 'start: "go"'),
        ("a.GRAM", "public <s> = go;"),
        ("a.Txt", "# a comment\n\n go \n"),
        ("a", '// a comment\nstart: "go"'),
        ("a.grammar", "#JSGF V1.0; grammar a; public <s> = go;"),
        ("a.list", "go"),
    ],
)
def test_the_suffix_or_else_the_content_picks_the_reader(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert Grammar.from_file(tmp_path / name).words == ("go",)


def test_rules_in_a_text_file_are_not_taken_for_sentences(tmp_path):
    (tmp_path / "a.txt").write_text('start: "go"')
    with pytest.raises(GrammarError, match=r"Rename it to a\.lark"):
        Grammar.from_file(tmp_path / "a.txt")


def test_plain_text_is_a_sentence_a_line_in_the_authors_spelling():
    grammar = Grammar.from_text("Note: room\t101\r\nTV off, please!", format="text")
    assert grammar.parse("Note: room 101")
    assert grammar.parse("TV off, please!")
    assert grammar.parse("TV off,") is None


def test_lark_starts_from_any_rule_with_the_tree_that_lark_builds():
    text = 'start: "a" [pair]\npair: "b" [start] -> both\n%ignore " "'
    grammar = Grammar.from_text(text, start="pair")
    assert grammar.parse("a") is None
    for sentence in ("b", "b a b"):
        assert grammar.parse(sentence).tree == lark.Lark(text, start="pair").parse(sentence)
    with pytest.raises(GrammarError, match="Did you mean pair"):
        Grammar.from_text(text, start="pear")


def test_the_command_takes_a_start_and_prints_tags(tmp_path):
    path = tmp_path / "a.gram"
    path.write_text("public <other> = yes {other}; public <answer> = yes {true} | no {false};")
    arguments = ["decode", str(path), str(YES), "--json", "--start", "answer"]
    assert json.loads(CliRunner().invoke(main, arguments).stdout)["tags"] == ["true"]


def test_comments_weigh_lark_alternatives_and_lark_still_loads_them():
    grammar = Grammar.from_text(WEIGHTED)
    weights = [log_weight(grammar, sentence) for sentence in ("tea", "iced coffee", "water")]
    assert weights == pytest.approx([0, math.log(1 / 2), math.log(1 / 4)])
    assert grammar.parse("ink") is None
    assert grammar.parse("iced coffee").tree == lark.Lark(WEIGHTED).parse("icedcoffee")


def test_weights_and_long_lists_survive_an_import(tmp_path):
    (tmp_path / "menu.lark").write_text(f"{WEIGHTED}name: {NAMES}")
    (tmp_path / "a.lark").write_text("%import .menu.start -> x\n%import .menu.name\nstart: x name")
    grammar = Grammar.from_file(tmp_path / "a.lark")
    assert log_weight(grammar, "water first20 last") == pytest.approx(math.log(1 / 4))


@pytest.mark.parametrize("head", ["start:", "!start:", "start: NAME\nNAME:"])
def test_a_long_list_keeps_every_entry(head):
    grammar = Grammar.from_text(f"{head} {NAMES}")
    assert all(grammar.parse(f"first{number} last") for number in range(40))
    assert len(grammar.words) == 41


@pytest.mark.parametrize(
    ("text", "message"),
    [
        pytest.param(f"start: {NAMES} ]", "40:22: syntax error", id="after a list"),
        ('start: "a" // weight: -1', "1:23: a weight is a number"),
        ('start: "a" // weight: 0', "1:1: every alternative has weight zero"),
        ('start: A\nA: "a" // weight: 2\n | "b"', "2:1: A holds an alias, a weight"),
        ("start: " + "(" * (MAX_BRACKET_DEPTH + 1), "1:58: brackets are nested too deeply"),
        ('start: "a"~1000 "b"~1000 "c"', "1:1: an alternative has more than 2,000 items"),
        ("\n# nothing\n", "there are no sentences"),
    ],
)
def test_a_fault_is_placed(text, message):
    with pytest.raises(GrammarError, match=message):
        Grammar.from_text(text)


@pytest.mark.parametrize(("form", "word"), [("start: {}", '"a"'), ("public <s> = {};", "a")])
def test_the_deepest_nesting_allowed_is_read(form, word):
    nested = f"[{word} " * MAX_BRACKET_DEPTH + "]" * MAX_BRACKET_DEPTH
    assert Grammar.from_text(form.format(nested)).parse(["a"] * MAX_BRACKET_DEPTH)


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "a.txt").open("wb") as file:
        file.truncate(MAX_GRAMMAR_BYTES + 1)
    with pytest.raises(GrammarError, match="cannot be larger than"):
        Grammar.from_file(tmp_path / "a.txt")


def test_a_new_format_shares_a_suffix_and_decodes_its_own_bytes(tmp_path, monkeypatch):
    def read_file(file, start):
        return rules_of_sentences(file.path.name, file.data.decode("koi8-r").splitlines()[1:])

    def sniff(text):
        return Evidence.CERTAIN if text.startswith("#KOI") else Evidence.NONE

    added = Format(name="koi", suffixes=(".gram",), sniff=sniff, read_file=read_file)
    monkeypatch.setattr(registry, "FORMATS", (*registry.FORMATS, added))
    for name in ("new.gram", "new"):
        (tmp_path / name).write_bytes("#KOI\nжизнь".encode("koi8-r"))
        assert Grammar.from_file(tmp_path / name).words == ("жизнь",)
    (tmp_path / "old.gram").write_text("public <s> = go;")
    assert Grammar.from_file(tmp_path / "old.gram").words == ("go",)


def test_text_cannot_be_in_a_format_that_needs_files():
    with pytest.raises(GrammarError, match=r"no format 'julius'\. Use one of lark, jsgf, .*text\."):
        Grammar.from_text("S : A", format="julius")
