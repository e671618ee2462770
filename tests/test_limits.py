"""The limits are as the manual states them, and extreme sentences stay within them."""

import json
import pickle
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from decoder import Decoder, Grammar, Result, Status, limits
from decoder.cli import main

ROOT = Path(__file__).resolve().parent.parent
CHAIN = '!start: "one" start | "four"'
LONG_SENTENCE = ["one"] * 1500 + ["four"]


def test_the_limits_in_the_manual_have_their_true_values():
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| `([A-Z_]+)` \| ([\d,]+) \|", page, re.MULTILINE))
    assert len(rows) >= 10
    assert rows == {name: f"{getattr(limits, name):,}" for name in rows}


def test_a_very_deep_tree_goes_to_json_with_all_its_terminals():
    result = Result(status=Status.OK, tree=Grammar.from_text(CHAIN).parse(LONG_SENTENCE).tree)
    assert "Status.OK" in repr(result)
    node, words = json.loads(json.dumps(result.to_dict()))["tree"], []
    for _ in range(limits.MAX_JSON_TREE_DEPTH - 1):
        terminal, node = node["children"]
        words.append(terminal["text"])
    assert node["flattened"]
    assert words + [terminal["text"] for terminal in node["children"]] == LONG_SENTENCE


@pytest.mark.parametrize("words", [["one", "one", "four"], LONG_SENTENCE], ids=["short", "long"])
def test_a_tree_of_any_depth_can_go_to_another_process(words):
    result = Result(status=Status.OK, tree=Grammar.from_text(CHAIN).parse(words).tree)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_very_deep_tree_is_printed(tmp_path, options):
    (tmp_path / "chain.lark").write_text(CHAIN)
    run = CliRunner().invoke(
        main, ["parse", str(tmp_path / "chain.lark"), *LONG_SENTENCE, *options]
    )
    assert run.exit_code == 0
    assert run.stdout.count('"one"') == 1500


@pytest.mark.parametrize("rule", ["e e", "e e e | e e | e", "e? e? e?", "(e+)+"])
def test_a_highly_ambiguous_grammar_hears_what_its_plain_twin_hears(rule):
    def heard(text):
        decoder = Decoder(Grammar.from_text(text), word_weight=0, reject=False)
        return decoder.decode(ROOT / "examples/audio/digits.flac").text

    assert heard(f'start: e\ne: {rule} | "one" | "four"') == heard('start: ("one" | "four")+')
