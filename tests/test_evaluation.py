"""`decoder eval`, and the manifests that it reads."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from decoder.cli import main

ROOT = Path(__file__).resolve().parent.parent
COFFEE = ROOT / "grammars/coffee.lark"
AUDIO = ROOT / "examples/audio"
SLOTS = {"size": "large", "roast": "dark roast", "drink": "latte", "milk": "soy milk"}


def labelled(name="order.flac", **labels):
    return json.dumps({"audio_filepath": str(AUDIO / name), **labels})


def evaluate(manifest, *options):
    return CliRunner().invoke(main, ["eval", str(COFFEE), str(manifest), *options])


@pytest.fixture
def manifest(tmp_path):
    def write(*lines, encoding="utf-8"):
        path = tmp_path / "labels.jsonl"
        path.write_text("\r\n".join(lines), encoding=encoding)
        return path

    return write


def totals(manifest):
    return json.loads(evaluate(manifest, "--json").stdout)


def test_the_example_orders_are_all_correct():
    report = totals(AUDIO / "manifest.jsonl")
    assert report["statuses"] == {"ok": 3}
    assert report["word_error_rate"] == 0
    assert report["sentence_accuracy"] == report["slot_accuracy"] == 1
    assert report["real_time_factor"] > 0


def test_word_errors_are_counted_by_kind(manifest):
    report = totals(manifest(labelled(text="please can i get a small dark roast latte with milk")))
    assert (report["substitutions"], report["deletions"], report["insertions"]) == (1, 1, 1)
    assert report["word_error_rate"] == pytest.approx(3 / 11)
    assert report["sentence_accuracy"] == 0
    assert report["slot_accuracy"] is None
    confusions = {(pair["said"], pair["heard"]) for pair in report["word_confusions"]}
    assert confusions == {("please", ""), ("small", "large"), ("", "soy")}


def test_case_and_punctuation_in_a_label_are_not_errors(manifest):
    text = "I\u2019d like a small  iced mocha, with cream and brown sugar."
    assert totals(manifest(labelled("order-mocha.flac", text=text)))["sentence_accuracy"] == 1


def test_a_wrong_missing_or_extra_slot_each_spoils_a_recording(manifest):
    wrong = {**SLOTS, "size": "small"}
    missed = {**SLOTS, "sugar": "sugar"}
    invented = {name: words for name, words in SLOTS.items() if name != "milk"}
    report = totals(manifest(*(labelled(slots=s) for s in [SLOTS, wrong, missed, invented])))
    assert report["slot_accuracy"] == 0.25
    assert report["word_error_rate"] is None


def test_an_unfinished_sentence_counts_as_hearing_nothing(manifest):
    report = totals(manifest(labelled("unfinished.flac", text="")))
    assert report["statuses"] == {"incomplete": 1}
    assert report["sentence_accuracy"] == 1


def test_an_unusable_recording_counts_as_wrong_and_fails_the_run(manifest):
    run = evaluate(manifest(labelled("missing.flac", slots=SLOTS), labelled(slots=SLOTS)))
    assert run.exit_code == 1
    assert "missing.flac" in run.stderr
    assert "50.0% (1 of 2)" in run.stdout


def test_the_report_lists_the_commonest_confusion_first(manifest):
    rare, common = labelled(slots={**SLOTS, "drink": "mocha"}), {**SLOTS, "size": "small"}
    run = evaluate(manifest(rare, labelled(slots=common), labelled(slots=common)))
    assert run.stdout.splitlines()[-2:] == [
        "    2  size=small -> size=large",
        "    1  drink=mocha -> drink=latte",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_manifest_saved_on_windows_is_read(manifest, encoding):
    assert totals(manifest(labelled(slots=SLOTS), "", encoding=encoding))["slot_accuracy"] == 1


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("order.flac,a latte", "not valid JSON"),
        ('["order.flac"]', "not a JSON object"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep nesting"),
        ('{"text": "a latte"}', "audio_filepath"),
        (labelled(), "no label"),
        (labelled(text=4), "must be a string"),
        (labelled(slots={"shots": 2}), "must map names to words"),
    ],
)
def test_a_faulty_line_is_reported_with_its_number(manifest, line, reason):
    run = evaluate(manifest(labelled(slots=SLOTS), "", line))
    assert (run.exit_code, run.stdout) == (1, "")
    assert "labels.jsonl:3: " in run.stderr
    assert reason in run.stderr


def test_an_empty_manifest_is_an_error(manifest):
    run = evaluate(manifest(""))
    assert run.exit_code == 1
    assert "no recording is listed" in run.stderr
