"""What was heard can be kept, corrected and learned from. The speech is synthetic."""

import json
import signal

import numpy as np
import pytest
from audio_cases import RATE, silence, speech
from click.testing import CliRunner

from decoder import Decoder, OptionError, Turns, read_manifest
from decoder.cli import main

ORDERS = ("order", "order-mocha", "order-espresso")


@pytest.fixture(scope="module")
def coffee():
    return Decoder("builtin:coffee")


def said(*names):
    return np.concatenate([part for name in names for part in (speech(name), silence(3))])


def lines(folder):
    return list(map(json.loads, (folder / "manifest.jsonl").read_text().splitlines()))


def test_each_utterance_is_kept_with_its_verdict(coffee, tmp_path):
    results = coffee.stream(save=tmp_path / "new" / "log").feed(said("order", "remind"))
    kept = lines(tmp_path / "new" / "log")
    assert [each["status"] for each in kept] == ["ok", "rejected"]
    for result, line in zip(results, kept, strict=True):
        assert (line["text"], line["confidence"]) == (result.text, result.confidence)
        assert line["grammar"] == "builtin:coffee"
    assert (
        coffee.decode(tmp_path / "new" / "log" / kept[0]["audio_filepath"]).text == kept[0]["text"]
    )


def test_nothing_is_saved_by_default(coffee, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert coffee.stream().feed(said("order"))
    assert list(tmp_path.iterdir()) == []


def test_eval_and_adapt_read_what_listen_and_turns_have_saved(coffee, tmp_path):
    Turns([said(*ORDERS[:2])], RATE, save=tmp_path).listen(coffee)
    for name in ORDERS[1:]:
        arguments = ["listen", "builtin:coffee", f"builtin:{name}.flac", "--save", str(tmp_path)]
        CliRunner().invoke(main, arguments)
    manifest = str(tmp_path / "manifest.jsonl")
    report = CliRunner().invoke(main, ["eval", "builtin:coffee", manifest, "--json"]).stdout
    assert (json.loads(report)["recordings"], json.loads(report)["sentence_accuracy"]) == (3, 1)
    CliRunner().invoke(main, ["adapt", str(tmp_path / "me.speaker"), "builtin:coffee", manifest])
    assert (tmp_path / "me.speaker").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_saving_goes_on_after_an_editor_has_saved_the_manifest(coffee, tmp_path, encoding):
    stream, manifest = coffee.stream(save=tmp_path), tmp_path / "manifest.jsonl"
    stream.feed(said("order"))
    manifest.write_text(manifest.read_text().replace("latte", "café").strip(), encoding)
    stream.feed(said("order"))
    assert ["café" in each.text for each in read_manifest(manifest)] == [True, False]


@pytest.mark.parametrize("is_manifest_full", [False, True])
def test_a_full_disk_gives_one_warning_and_damages_nothing(
    coffee, tmp_path, caplog, is_manifest_full
):
    resource = pytest.importorskip("resource")
    stream, manifest = coffee.stream(save=tmp_path), tmp_path / "manifest.jsonl"
    stream.feed(said("order"))
    manifest.write_text(manifest.read_text() + "\n" * 500_000 * is_manifest_full)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (manifest.stat().st_size + 50, usual[1]))
    try:
        results = stream.feed(said("order", "order"))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert [bool(each) for each in results] == [True, True]
    assert ["cannot be saved" in each for each in caplog.messages] == [True]
    stream.feed(said("order"))
    assert {each.audio for each in read_manifest(manifest)} == set(tmp_path.glob("*.flac"))
    assert len(read_manifest(manifest)) == 2


def test_a_place_that_is_no_folder_is_refused_at_once(coffee, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(OptionError, match="Name a folder"):
        coffee.stream(save=tmp_path / "file")
