"""The cell study: its rows, its command, its pictures and the files that it writes."""

import csv
import functools
import json
import os
import shlex
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
from attrs import evolve
from click.testing import CliRunner

from decoder import Decoder, DecoderError, Grammar, OptionError, Word, limits, study_cells
from decoder.audio.manifest import Entry
from decoder.cli import main
from decoder.evaluation.bootstrap import interval_of_ratio
from decoder.evaluation.plots import draw_study, save_figure
from decoder.evaluation.study import trace_active_cells
from decoder.support.atomic import write_atomically

ROOT = Path(__file__).resolve().parents[2]
COFFEE = ROOT / "grammars/coffee.lark"
AUDIO = ROOT / "examples/audio"
ORDER = AUDIO / "order.flac"
ESPRESSO = AUDIO / "order-espresso.flac"


def cells(*arguments):
    return CliRunner().invoke(main, ["cells", str(COFFEE), *map(str, arguments)])


@pytest.fixture
def silence(tmp_path):
    path = tmp_path / "silence.wav"
    soundfile.write(path, np.zeros(8000), 16000)
    return path


def test_without_merging_word_cells_save_most_of_the_work():
    digits = Grammar.from_text("%import decoder.digit_strings.digits\nstart: digits")
    recordings = [AUDIO / "digits.flac"]
    (merged,) = study_cells(digits, recordings, [170], reject=False)
    (unmerged,) = study_cells(digits, recordings, [170], reject=False, merge=False)
    assert merged.ratio < 1.2
    assert unmerged.ratio > 2
    assert (unmerged.agree, unmerged.narrowed_without_word_cells) == (1, 0)


def test_the_table_names_the_flag_for_the_papers_search():
    assert "--no-merge runs" in cells(ESPRESSO, "--beams", "60").stdout
    assert "--no-merge runs" not in cells(ESPRESSO, "--beams", "60", "--no-merge").stdout


def test_a_row_totals_what_the_two_searches_counted():
    files = [ORDER, ESPRESSO]
    shared = [Decoder(COFFEE, beam=90).decode(file).stats for file in files]
    unshared = [Decoder(COFFEE, beam=90, word_cells=False).decode(file).stats for file in files]
    (row,) = study_cells(COFFEE, iter(files), [90])
    assert row.word_cells == sum(stats.word_cells for stats in shared)
    assert row.phone_cells == sum(stats.phone_cells for stats in shared)
    assert row.phone_matches == sum(stats.phone_matches for stats in shared)
    assert row.cells_without_word_cells == sum(stats.phone_cells for stats in unshared)
    assert row.cells_without_word_cells > row.phone_cells
    assert row.ratio == row.cells_without_word_cells / (row.word_cells + row.phone_cells)
    assert (row.recordings, row.agree, row.narrowed, row.sentence_accuracy) == (2, 1, 0, None)


def test_searches_that_hear_different_words_do_not_agree(monkeypatch):
    def mismatched(grammar, *, beam, word_cells):
        return Decoder(grammar if word_cells else Grammar.from_text('start: "no"'), beam=beam)

    monkeypatch.setattr("decoder.evaluation.study.Decoder", mismatched)
    (row,) = study_cells(COFFEE, [ESPRESSO], [90])
    assert row.agree == 0


def test_labels_add_accuracy_over_the_usable_recordings(tmp_path):
    entries = [
        Entry(tmp_path / "missing.wav", "a latte"),
        Entry(ESPRESSO, "make me a double shot espresso"),
        Entry(ESPRESSO, "make me a double shot latte"),
    ]
    (row,) = study_cells(COFFEE, entries, [90])
    assert (row.recordings, row.sentence_accuracy, row.word_error_rate) == (2, 1 / 2, 1 / 12)
    assert len(row.errors) == 1
    assert "missing.wav" in row.errors[0]


def test_silence_has_no_ratio_and_no_picture(silence, tmp_path):
    (row,) = study_cells(COFFEE, [silence], [90])
    assert (row.recordings, row.ratio) == (1, None)
    run = cells(silence, "--beams", "90", "--plot", tmp_path / "cells.png")
    assert run.exit_code == 1
    assert "nothing to draw" in run.stderr


def test_the_study_sets_the_beam_itself():
    with pytest.raises(OptionError, match="sets beam itself"):
        study_cells(COFFEE, [ORDER], [90], beam=60)


def test_a_beam_that_met_the_cap_is_reported(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ACTIVE_CELLS", 512)
    row = json.loads(cells(ESPRESSO, "--beams", "inf", "--json").stdout)
    assert (row["beam"], row["narrowed"], row["narrowed_without_word_cells"]) == (None, 1, 1)
    assert "Beam inf was narrowed" in cells(ESPRESSO, "--beams", "inf").stdout


def test_json_and_csv_hold_the_same_figures(tmp_path):
    table = tmp_path / "cells.csv"
    run = cells(AUDIO / "manifest.jsonl", "--beams", "90,60", "--json", "--csv", table)
    objects = [json.loads(line) for line in run.stdout.splitlines()]
    assert [each["beam"] for each in objects] == [90, 60]
    assert objects[0]["slot_accuracy"] == 1
    as_text = [{key: str(value) for key, value in each.items()} for each in objects]
    assert list(csv.DictReader(table.read_text().splitlines())) == as_text


def test_an_interval_is_that_of_the_binomial_distribution_and_keeps_pairs_together():
    low, high = interval_of_ratio([(1, 1)] * 120 + [(0, 1)] * 280)
    spread = 1.96 * (0.3 * 0.7 / 400) ** 0.5
    assert (low, high) == pytest.approx((0.3 - spread, 0.3 + spread), abs=0.006)
    assert interval_of_ratio([(2, 1), (2000, 1000), (0, 0)]) == (2, 2)
    assert interval_of_ratio([(3, 1), (0, 0)]) is None


def test_the_interval_of_two_recordings_runs_from_one_to_the_other():
    entries = [Entry(ORDER, "a tea"), Entry(ESPRESSO, "make me a double shot espresso")]
    alone = [study_cells(COFFEE, [entry], [90])[0] for entry in entries]
    (row,) = study_cells(COFFEE, entries, [90])
    assert row.intervals["ratio"] == pytest.approx(sorted(each.ratio for each in alone))
    assert row.intervals["sentence_accuracy"] == (0, 1)
    assert "slot_accuracy" not in row.intervals
    assert alone[0].intervals == {}


def test_tables_for_a_paper_hold_the_figures_and_their_intervals():
    arguments = (ORDER, ESPRESSO, "--beams", "60")
    row = json.loads(cells(*arguments, "--json").stdout)
    ratio = f"{row['ratio']:.2f} [{row['ratio_low']:.2f}, {row['ratio_high']:.2f}]"
    headings, rule, figures, *_ = cells(*arguments, "--table", "markdown").stdout.splitlines()
    assert dict(zip(headings.split(" | "), figures.split(" | "), strict=True))["Ratio"] == ratio
    assert rule.count("|") == headings.count("|")
    latex = cells(*arguments, "--table", "latex").stdout
    table = [line for line in latex.splitlines() if not line.startswith("% ")]
    assert table[0] == r"\begin{tabular}{" + "r" * (table[4].count("&") + 1) + "}"
    assert f" & {ratio} & " in table[4]
    assert r"100.0\% [100.0, 100.0] \\" in table[4]


def test_the_recorded_command_repeats_the_study_and_an_edit_changes_the_digest(tmp_path):
    def record(*arguments):
        row = json.loads(CliRunner().invoke(main, arguments).stdout)
        return {key: value for key, value in row.items() if "seconds" not in key}

    grammar = shutil.copy(COFFEE, tmp_path / "my order.lark")
    first = record("cells", str(grammar), str(ESPRESSO), "--beams", "60", "--no-merge", "--json")
    assert (first["model"], first["options"]) == ("en-us", "merge=False beams=60")
    assert first["version"] in CliRunner().invoke(main, ["--version"]).stdout
    again = shlex.split(first["command"])[1:]
    assert record(*again) == first
    grammar.write_text(grammar.read_text().replace("brew", "pour"))
    assert record(*again)["grammar_digest"] != first["grammar_digest"]


def test_a_pdf_has_fonts_that_publishers_take_and_says_how_it_was_made(tmp_path):
    assert cells(ESPRESSO, "--beams", "60", "--plot", tmp_path / "cells.pdf").exit_code == 0
    content = (tmp_path / "cells.pdf").read_bytes()
    assert b"/Type3" not in content
    assert b"/FontFile2" in content
    assert b"model en-us; options beams=60" in content


def test_bad_files_do_not_stop_the_rest(tmp_path):
    run = cells(tmp_path / "a.wav", tmp_path / "b.jsonl", ESPRESSO, "--beams", "60,90", "--csv")
    assert run.exit_code == 1
    assert run.stderr.count("a.wav") == run.stderr.count("b.jsonl") == 1
    assert [row["recordings"] for row in csv.DictReader(run.stdout.splitlines())] == ["1", "1"]


@pytest.mark.parametrize(
    "options",
    [
        "--beams 60,,90",
        "--beams 0",
        "--beams nan",
        "--beam 60",
        "--no-word-cells",
        "--json --csv",
        "--json --table latex",
        "--plot cells.doc",
        "--csv no/such/folder.csv",
    ],
)
def test_wrong_arguments_are_refused(options):
    run = cells(ESPRESSO, *options.split())
    assert (run.exit_code, run.stdout) == (2, "")


def test_csv_never_overwrites_a_recording_that_follows_it(tmp_path):
    recording = shutil.copy(ORDER, tmp_path)
    assert cells("--csv", recording, ESPRESSO).exit_code == 2
    assert Path(recording).read_bytes() == ORDER.read_bytes()


def test_the_plot_passes_over_a_silent_recording(silence, tmp_path):
    picture = tmp_path / "cells.svg"
    assert cells(silence, ESPRESSO, "--beams", "90", "--plot", picture).exit_code == 0
    assert "order-espresso.flac at beam 90" in picture.read_text()


def test_words_and_file_names_are_not_read_as_formulas(tmp_path):
    not_a_formula = r"$\nonsense$"
    active = trace_active_cells(functools.partial(Decoder, COFFEE), [ESPRESSO], 90)
    active = evolve(active, audio=Path(not_a_formula), words=(Word(not_a_formula, 0.5, 1.0),))
    save_figure(draw_study(study_cells(COFFEE, [ESPRESSO], [90]), active), tmp_path / "cells.svg")
    assert (tmp_path / "cells.svg").read_text().count(not_a_formula) == 2


@pytest.mark.filterwarnings("error")
def test_markup_and_control_codes_stay_text_in_a_picture(tmp_path):
    name = "--><script>\x1b[2J\udcff"
    active = trace_active_cells(functools.partial(Decoder, COFFEE), [ESPRESSO], 90)
    active = evolve(active, audio=Path(name), words=(Word(name, 0.5, 1.0),))
    save_figure(draw_study(study_cells(COFFEE, [ESPRESSO], [90]), active), tmp_path / "cells.svg")
    assert ElementTree.parse(tmp_path / "cells.svg").find(".//{*}script") is None
    assert (tmp_path / "cells.svg").read_text().count(r"\x1b[2J\udcff") == 2


def test_a_missing_extra_is_named_before_the_study_runs(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    run = cells(ESPRESSO, "--plot", tmp_path / "cells.png")
    assert (run.exit_code, run.stdout) == (1, "")
    assert 'pip install "path/to/cell-decoder[plot]"' in run.stderr


def test_a_failed_write_leaves_the_old_file_and_no_other(monkeypatch, tmp_path):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "cells.csv"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(DecoderError, match=r"cells\.csv.*No space"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_writing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert target.read_bytes() == b"new"
    assert target.stat().st_mode & 0o777 == 0o600
