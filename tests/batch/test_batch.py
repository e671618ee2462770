"""Batches on threads, processes and a cluster, and going on after an interruption."""

import contextlib
import itertools
import json
import os
import select
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner

from decoder import Result, Status, decode_batch
from decoder.batch.processes import ProcessPool
from decoder.cli import main

ROOT = Path(__file__).resolve().parents[2]
COFFEE = ROOT / "grammars/coffee.lark"
AUDIO = ROOT / "examples/audio"
FILES = [AUDIO / "order.flac", AUDIO / "missing.flac", AUDIO / "order-mocha.flac"]
PATIENCE = 180  # seconds; enough to compile the kernels on a busy machine


class FragileDecoder:
    """Notes each load. A file named `once` kills the first process to take it, `always` all."""

    def __init__(self, folder):
        self.folder = folder
        with (folder / "loads").open("a") as loads:
            loads.write(f"{os.getpid()}\n")

    def decode(self, path):
        killed = self.folder / "killed"
        if path.name == "always" or (path.name == "once" and not killed.exists()):
            killed.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return Result(status=Status.OK)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def failures_in_fragile_batch(executor, folder, fatal):
    names = [*"abcdef", *fatal, *"ghijkl"]
    make_decoder = partial(FragileDecoder, folder)
    outcomes = list(decode_batch(make_decoder, names, executor=executor, max_pending=4))
    assert [outcome.audio.name for outcome in outcomes] == names
    assert (folder / "killed").exists()
    loads = (folder / "loads").read_text().split()
    assert len(loads) == len(set(loads))
    return [outcome.audio.name for outcome in outcomes if outcome.failed]


def test_files_are_taken_only_as_they_are_needed(tmp_path):
    numbers = itertools.count()
    names = map(str, itertools.islice(numbers, 1000))
    with ThreadPoolExecutor(2) as pool:
        batch = decode_batch(partial(FragileDecoder, tmp_path), names, executor=pool, max_pending=4)
        assert [next(batch).audio.name for _ in range(3)] == ["0", "1", "2"]
    assert next(numbers) <= 3 + 4


def test_only_a_file_that_kills_every_process_fails(tmp_path):
    with ProcessPool(2) as pool:
        assert failures_in_fragile_batch(pool, tmp_path, ["once", "always"]) == ["always"]


def test_a_cluster_gives_each_file_one_result_though_a_worker_is_killed(tmp_path):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, distributed.Client(cluster) as client:
        assert failures_in_fragile_batch(client.get_executor(), tmp_path, ["once"]) == []
        decoded = run("decode", COFFEE, FILES[0], "--scheduler", cluster.scheduler_address)
    assert "large dark roast latte" in decoded.stdout


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        (["decode", COFFEE, *FILES], "words"),
        (["cells", COFFEE, *FILES, "--beams", "60"], "phone_cells"),
        (
            ["eval", COFFEE, AUDIO / "manifest.jsonl", "--noise", AUDIO / "no.flac", "--snr", "20"],
            "mean_confidence_right",
        ),
    ],
)
def test_jobs_do_not_change_the_output(arguments, key):
    def figures(*options):
        lines = run(*arguments, "--json", *options).stdout.splitlines()
        return [json.loads(line)[key] for line in lines]

    alone = figures()
    assert alone
    assert figures("--jobs", 2) == alone


@pytest.mark.parametrize(
    ("rule", "prefix"), [("start: nothing", "Error:"), ('start: "zorblat"', "Warning:")]
)
def test_what_is_wrong_with_a_grammar_is_said_once(tmp_path, rule, prefix):
    grammar = tmp_path / "odd.lark"
    grammar.write_text(rule + "\n")
    assert run("decode", grammar, *[FILES[0]] * 4, "--jobs", 2).stderr.count(prefix) == 1


@pytest.mark.parametrize(
    ("stop", "status"),
    [
        (lambda process: os.killpg(process.pid, signal.SIGINT), 130),
        (lambda process: process.stdout.close(), 141),
        (lambda process: process.kill(), -signal.SIGKILL),
    ],
)
def test_a_stopped_batch_ends_quietly_and_leaves_no_worker(stop, status):
    command = [sys.executable, "-m", "decoder", "decode", COFFEE, *[FILES[0]] * 500, "-j", "2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        try:
            assert select.select([process.stdout], [], [], PATIENCE)[0]
            process.stdout.readline()
            stop(process)
            _, errors = process.communicate(timeout=PATIENCE)  # ends when the last worker has gone
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert b"Traceback" not in errors
    assert process.returncode == status


@pytest.mark.parametrize("bytes_of_last_line", [0, 5, 300])
def test_a_batch_goes_on_from_its_output(tmp_path, bytes_of_last_line):
    output = tmp_path / "results.jsonl"
    run("decode", COFFEE, *FILES, "--output", output)
    first, second, last = output.read_bytes().splitlines(keepends=True)
    kept = first.replace(b"latte", b"kept") + second
    output.write_bytes(kept + last[:bytes_of_last_line])
    assert run("decode", COFFEE, *FILES, "--output", output, "--resume").exit_code == 1
    assert output.read_bytes().startswith(kept)
    records = map(json.loads, output.read_text().splitlines())
    assert [record["audio"] for record in records] == list(map(str, FILES))


@pytest.mark.parametrize("options", [[], ["--resume"]])
@pytest.mark.parametrize("content", ["notes", '{"audio": "other.wav", "status": "ok"}\n'])
def test_another_file_is_left_alone(tmp_path, content, options):
    output = tmp_path / "precious"
    output.write_text(content)
    assert run("decode", COFFEE, FILES[0], "--output", output, *options).exit_code == 1
    assert output.read_text() == content


def test_a_batch_does_not_go_on_with_another_grammar_or_other_options(tmp_path):
    grammar, imported = tmp_path / "main.lark", tmp_path / "answers.lark"
    grammar.write_text("%import .answers.answer\nstart: answer")
    imported.write_text('answer: "yes" | "no"')
    output = tmp_path / "results.jsonl"
    command = ["decode", grammar, AUDIO / "yes.flac", "--output", output, "--resume"]
    run(*command)
    content = output.read_bytes()
    assert run(*command, AUDIO / "no.flac", "--threshold", "0.9").stderr.count("(threshold)") == 1
    imported.write_text('answer: "yes" "no"?')
    assert "other settings (grammar)" in run(*command, AUDIO / "no.flac").stderr
    assert output.read_bytes() == content


def test_a_file_of_version_1_is_resumed_and_its_errors_can_be_retried(tmp_path, monkeypatch):
    """The fixture was written by 7f4b7e8, while the second recording was missing."""
    monkeypatch.chdir(tmp_path)
    output = Path(shutil.copy(ROOT / "tests/fixtures/results-version-1.jsonl", "results.jsonl"))
    first_line = output.read_text().splitlines()[0]
    names = [shutil.copy(AUDIO / f"{name}.flac", ".") for name in ("order", "order-mocha", "yes")]
    command = ["decode", COFFEE, *names, "--output", output, "--resume"]

    def statuses():
        return [json.loads(line)["status"] for line in output.read_text().splitlines()]

    assert run(*command).exit_code == 1
    assert statuses()[:2] == ["ok", "error"]
    assert run(*command, "--retry-errors").exit_code == 0
    assert statuses()[:2] == ["ok", "ok"]
    assert len(statuses()) == 3
    assert output.read_text().splitlines()[0] == first_line


class KilledWorker(Exception):  # noqa: N818
    """Named as Dask names it."""


class BlamingExecutor(ThreadPoolExecutor):
    """Like a Dask worker with threads: what runs beside the fatal file is lost with it."""

    def __init__(self):
        super().__init__(4)
        self.fatal = None

    def submit(self, function, *arguments):
        def die():
            time.sleep(0.1)
            raise KilledWorker

        if arguments[-1].name == "fatal":
            self.fatal = super().submit(die)
            return self.fatal
        if self.fatal is not None and not self.fatal.done():
            return super().submit(die)
        return super().submit(function, *arguments)


def test_sound_files_that_dask_blames_are_tried_again_alone(tmp_path):
    names = ["a", "fatal", "b", "c", "d"]
    with BlamingExecutor() as executor:
        outcomes = list(decode_batch(partial(FragileDecoder, tmp_path), names, executor=executor))
    assert [outcome.audio.name for outcome in outcomes if outcome.failed] == ["fatal"]


def test_waiting_for_workers_and_losing_the_scheduler_are_said_plainly():
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
    address = cluster.scheduler_address
    command = [sys.executable, "-m", "decoder", "decode", COFFEE, *FILES, "--scheduler", address]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            with cluster:
                assert "Waiting for workers" in process.stderr.readline()
            _, errors = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()
    assert errors.startswith(f"Error: {address}: the connection to the Dask scheduler was lost.")
    assert process.returncode == 1
