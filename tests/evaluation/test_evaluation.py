"""`decoder eval`, and the manifests that it reads."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from decoder import Grammar
from decoder.audio.manifest import Entry
from decoder.cli import main
from decoder.evaluation.labels import Labels
from decoder.evaluation.plots import draw_trade_off
from decoder.evaluation.rejection_score import Guesses, RejectionScore, area_under_roc

ROOT = Path(__file__).resolve().parents[2]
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


@pytest.mark.parametrize(
    "label", [{"in_grammar": False}, {"text": ""}, {"text": "what time is it"}]
)
def test_other_speech_that_is_accepted_is_a_false_accept(manifest, label):
    report = totals(manifest(labelled(**label), labelled("digits.flac", **label)))
    assert (report["false_accepts"], report["other_speech"]) == (1, 2)
    assert report["false_accept_rate"] == 0.5
    assert report["false_reject_rate"] is None


def test_only_a_right_guess_that_is_turned_away_is_a_false_reject(manifest):
    path = manifest(labelled(slots=SLOTS), labelled(slots={**SLOTS, "size": "small"}))
    assert totals(path)["false_rejects"] == 0
    strict = evaluate(path, "--threshold", "1").stdout
    assert "2 rejected" in strict
    assert "False rejects      100.0% (1 of 1)" in strict


def test_an_unusable_recording_is_not_credited_as_turned_away(manifest):
    assert totals(manifest(labelled("missing.flac", in_grammar=False)))["other_speech"] == 0


@pytest.mark.parametrize(
    ("sentences", "labels", "is_other"),
    [
        ('"call Ada"', {"text": "Call ada!"}, False),
        ('"call Ada"', {"text": "call"}, True),
        ('"call Ada"', {"text": "please call ada", "in_grammar": True}, False),
        ('"call Ada"', {"text": "please call ada", "slots": {"name": "ada"}}, False),
        ('"call Bill" | "pay bill"', {"text": "call bill"}, False),
        ('"note" "..."', {"text": "note the time"}, False),
        ('"note" "..."', {"text": ""}, True),
    ],
)
def test_a_text_marks_other_speech_only_if_it_is_surely_no_sentence(sentences, labels, is_other):
    entry = Entry(Path("1.wav"), **labels)
    checker = Labels(Grammar.from_text(f"start: {sentences}"), [entry])
    assert checker.is_other_speech(entry) is is_other


def test_the_area_under_the_roc_curve_counts_ordered_pairs_and_half_of_the_ties():
    assert area_under_roc([0.9, 0.5], [0.7, 0.5, 0.1]) == 4.5 / 6
    assert area_under_roc([0.9], []) is None


def test_the_plot_trades_false_accepts_for_false_rejects():
    right = Guesses(count=2, accepted=2, confidences=[0.4, 0.8])
    other = Guesses(count=4, accepted=1, confidences=[0.2, 0.6])  # two gave no whole sentence
    curve = draw_trade_off(RejectionScore(right=right, other=other)).axes[0].lines[0]
    assert list(curve.get_xdata()) == [0.5, 0.5, 0.25, 0.25, 0, 0]
    assert list(curve.get_ydata()) == [0, 0, 0, 0.5, 0.5, 1]


def test_a_plot_is_written_only_if_there_is_other_speech(manifest, tmp_path):
    picture = tmp_path / "rejection.png"
    run = evaluate(manifest(labelled(slots=SLOTS)), "--plot", str(picture))
    assert (run.exit_code, picture.exists()) == (1, False)
    assert "in_grammar" in run.stderr
    both = manifest(labelled(slots=SLOTS), labelled("digits.flac", text=""))
    evaluate(both, "--plot", str(picture))
    assert picture.read_bytes().startswith(b"\x89PNG")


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
        (labelled(in_grammar=True), "no label"),
        (labelled(in_grammar="no"), "true or false"),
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
