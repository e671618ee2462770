"""Every command shows words and file names as text, even on a terminal that has only ASCII."""

import csv
import io
import json
import shutil
import sys
from pathlib import Path

import pytest

from decoder.cli import main

YES = Path(__file__).resolve().parents[2] / "examples/audio/yes.flac"
WORD = "@はい\x1b]0;<b>\x07"
SHOWN = r"@\u306f\u3044\x1b]0;<b>\x07"
RECORDING = f"={WORD}.flac"
GRAMMAR = ["g.lark", "--lexicon", "words.dict"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """All that a command writes. click's own runner would strip escape sequences."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(YES, RECORDING)
    Path("g.lark").write_text(f'start: answer\nanswer: "{WORD}" | "yess"', "utf-8")
    Path("words.dict").write_text(f"{WORD} Y EH S\nyess Y EH S", "utf-8")
    Path("one.lark").write_text(f'start: answer\nanswer: "{WORD}"', "utf-8")
    Path("bad.lark").write_text(f'start: "{WORD}" missing', "utf-8")
    Path("takes.jsonl").write_text(json.dumps({"audio_filepath": RECORDING, "text": WORD}))
    Path("lost.jsonl").write_text(json.dumps({"audio_filepath": WORD, "text": WORD}))

    def run_command(*arguments):
        terminal = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
        with monkeypatch.context() as patch, pytest.raises(SystemExit):
            patch.setattr(sys, "stdout", terminal)
            patch.setattr(sys, "stderr", terminal)
            main(arguments)
        return terminal.buffer.getvalue().decode("ascii")

    return run_command


@pytest.mark.parametrize(
    "arguments",
    [
        ["cells", *GRAMMAR, "lost.jsonl"],
        ["cells", *GRAMMAR, RECORDING, "--plot", RECORDING],
        ["check", *GRAMMAR],
        ["check", "bad.lark"],
        ["decode", "one.lark", "--lexicon", "words.dict", RECORDING],
        ["enroll", "voice", "takes.jsonl"],
        ["eval", *GRAMMAR, "lost.jsonl"],
        ["listen", "one.lark", "--lexicon", "words.dict", RECORDING],
        ["parse", "g.lark", WORD],
        ["parse", "g.lark", "no"],
        ["sample", "g.lark"],
        ["sample", "g.lark", RECORDING],
    ],
    ids=lambda arguments: ascii(" ".join(arguments)),
)
def test_a_word_or_file_name_is_spelled_out(run, arguments):
    shown = run(*arguments)
    assert shown.replace("\n", "").isprintable()
    assert SHOWN in shown


@pytest.mark.parametrize("command", main.commands)
def test_help_needs_only_ascii(run, command):
    shown = run(command, "--help")
    assert "Usage" in shown
    assert "\\u" not in shown


def test_csv_holds_no_formula(run):
    grammar = shutil.copy("g.lark", f"={WORD}.lark")
    run("cells", grammar, *GRAMMAR[1:], "takes.jsonl", "--beams", "60", "--csv", "cells.csv")
    (row,) = csv.DictReader(Path("cells.csv").read_text("utf-8").splitlines())
    assert row["grammar"].startswith("'=@")
    assert all(cell.isprintable() and not cell.startswith(tuple("=+-@")) for cell in row.values())
