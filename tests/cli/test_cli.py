"""`decoder decode`, and the manners that all commands share."""

import json
import logging
import os
import pty
import shutil
import signal
import subprocess
import sys
import termios
from pathlib import Path

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from decoder.cli import main

ROOT = Path(__file__).resolve().parents[2]
COFFEE = ROOT / "grammars/coffee.lark"
AUDIO = ROOT / "examples/audio"
ORDER = AUDIO / "order.flac"
SENTENCE = "can i get a large dark roast latte with soy milk"
DECODE_PROCESS = [sys.executable, "-m", "decoder", "decode", COFFEE]


def decode(*arguments):
    return CliRunner().invoke(main, ["decode", *map(str, arguments)], catch_exceptions=False)


def printed_objects(run):
    return [json.loads(line) for line in run.stdout.splitlines()]


def test_an_order_is_printed_with_its_slots():
    run = decode(COFFEE, ORDER)
    assert run.exit_code == 0
    assert run.stdout.splitlines() == [
        f"{ORDER}: {SENTENCE}",
        "  size: large",
        "  roast: dark roast",
        "  drink: latte",
        "  milk: soy milk",
    ]


def test_json_names_the_recording_beside_its_result():
    (result,) = printed_objects(decode(COFFEE, ORDER, "--json"))
    assert (result["audio"], result["status"], result["text"]) == (str(ORDER), "ok", SENTENCE)
    assert [word["word"] for word in result["words"]] == SENTENCE.split()


def test_hearing_no_sentence_is_not_a_failure(tmp_path):
    soundfile.write(tmp_path / "quiet.wav", np.zeros(16_000), 16_000)
    run = decode(COFFEE, tmp_path / "quiet.wav", AUDIO / "unfinished.flac")
    assert run.exit_code == 0
    assert "quiet.wav: [silence]" in run.stdout
    assert "unfinished.flac: [incomplete]" in run.stdout


def test_a_bad_file_does_not_stop_the_batch(tmp_path):
    (tmp_path / "notes.wav").write_text("not audio")
    run = decode(COFFEE, tmp_path / "missing.wav", tmp_path / "notes.wav", ORDER, "--json")
    results = printed_objects(run)
    assert run.exit_code == 1
    assert [result["status"] for result in results] == ["error", "error", "ok"]
    assert "not audio" in results[1]["error"]
    assert "missing.wav" in run.stderr


def test_a_folder_gives_its_visible_recordings_in_order(tmp_path):
    (tmp_path / "a").mkdir()
    for name in ["b.FLAC", "a/c.flac", "._b.flac", "notes.txt"]:
        shutil.copy(ORDER, tmp_path / name)
    results = printed_objects(decode(COFFEE, tmp_path, "--json"))
    assert [Path(result["audio"]).name for result in results] == ["c.flac", "b.FLAC"]


def test_a_folder_without_recordings_is_an_error(tmp_path):
    run = decode(COFFEE, tmp_path)
    assert run.exit_code == 1
    assert "folder" in run.stderr


def test_an_unusable_grammar_is_named(tmp_path):
    (tmp_path / "broken.lark").write_text("start: drink\n")
    run = decode(tmp_path / "broken.lark", ORDER, "--json")
    assert (run.exit_code, run.stdout) == (1, "")
    assert "broken.lark" in run.stderr


@pytest.mark.parametrize("option", ["--model", "--lexicon"])
def test_an_unusable_model_or_lexicon_is_named(tmp_path, option):
    run = decode(COFFEE, ORDER, option, tmp_path / "nowhere")
    assert run.exit_code == 1
    assert "nowhere" in run.stderr


@pytest.mark.parametrize("arguments", [[], [ORDER, "--beam=-1"], [ORDER, "--beam=nan"]])
def test_wrong_arguments_exit_with_status_2(arguments):
    assert decode(COFFEE, *arguments).exit_code == 2


def test_a_bug_is_reported_without_a_traceback(monkeypatch):
    monkeypatch.setattr("decoder.Decoder", lambda grammar, **options: 1 / 0)
    run = decode(COFFEE, ORDER)
    assert run.exit_code == 1
    assert "ZeroDivisionError" in run.stderr
    monkeypatch.setenv("DECODER_TRACEBACK", "1")
    with pytest.raises(ZeroDivisionError):
        decode(COFFEE, ORDER)


def test_notices_go_to_standard_error(monkeypatch):
    from decoder import Decoder

    def announcing_decoder(grammar, **options):
        logging.getLogger("decoder").info("Warming the cups.")
        return Decoder(grammar, **options)

    monkeypatch.setattr("decoder.Decoder", announcing_decoder)
    run = decode(COFFEE, ORDER)
    assert run.stderr.count("Warming the cups.") == 1
    assert "Warming" not in run.stdout


def test_control_characters_in_a_file_name_stay_text(tmp_path):
    shutil.copy(ORDER, tmp_path / "\x1b[2Jgood\n.flac")
    (tmp_path / "\x1b[2Jbad\n.flac").touch()
    run = decode(COFFEE, tmp_path)
    assert r"\x1b[2Jgood\n.flac" in run.stdout
    assert r"\x1b[2Jbad\n.flac" in run.stderr


def test_output_works_on_an_ascii_terminal(tmp_path):
    shutil.copy(ORDER, tmp_path / "café.flac")
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    output = subprocess.check_output([*DECODE_PROCESS, tmp_path], env=environment)
    assert rb"caf\xe9.flac: can i get" in output


def test_the_progress_bar_appears_only_on_a_terminal():
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.check_output([*DECODE_PROCESS, ORDER, ORDER], stderr=terminal)
    os.close(terminal)
    with os.fdopen(screen, "rb") as shown:
        assert b"0/2" in shown.read1()
    assert "0/2" not in decode(COFFEE, ORDER, ORDER).stderr


@pytest.mark.parametrize(
    ("stop", "status"),
    [
        pytest.param(lambda process: process.stdout.close(), 141, id="closed pipe"),
        pytest.param(lambda process: process.send_signal(signal.SIGINT), 130, id="Ctrl-C"),
    ],
)
def test_a_batch_that_is_stopped_ends_quietly(stop, status):
    # More output than a pipe holds, so the batch cannot finish before it is stopped.
    command = [*DECODE_PROCESS, "--json", *[ORDER] * 500]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        stop(process)
        complaints = process.stderr.read()
    assert process.returncode == status
    assert b"Traceback" not in complaints
    assert b"Error" not in complaints


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "decoder", "decode", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numba", "numpy", "jiwer"}
