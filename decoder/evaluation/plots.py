"""Pictures of the cell study, of rejection and of accuracy in noise. They need the `plot` extra."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from decoder.errors import OptionError
from decoder.evaluation.bootstrap import COVERAGE
from decoder.support.arrays import Doubles
from decoder.support.atomic import write_atomically
from decoder.support.extras import import_extra
from decoder.support.printable import escape

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from decoder.evaluation.rejection_score import RejectionScore
    from decoder.evaluation.scores import Evaluation
    from decoder.evaluation.study import ActiveCells, CellRow
    from decoder.recognition.result import Word

_SUFFIXES = (".png", ".svg", ".pdf")
# Publishers refuse the Type 3 fonts that are the default, and the salt makes an SVG repeatable.
_FOR_PUBLISHING = {"pdf.fonttype": 42, "svg.hashsalt": "cell-decoder"}
_INCHES = (9, 7)
_DOTS_PER_INCH = 120

# These two stay apart for colour-blind readers.
BLUE = "#0072b2"
VERMILION = "#d55e00"
_GREY = "0.45"
_WORD_SHADES = ("0.95", "0.89")

_TRADE_OFF_INCHES = (7, 5.5)
_MARKED_THRESHOLDS = (0.1, 0.3, 0.5, 0.7, 0.9)
_LINEAR_BELOW = 0.01  # rates are on a log scale above this, and zero still has a place
_RATE_TICKS = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)


def check_can_plot(path: Path) -> None:
    """Raise now what `save_figure` would raise after a long study."""
    if path.suffix.lower() not in _SUFFIXES:
        raise OptionError(f"{path}: the name of a plot must end in one of {', '.join(_SUFFIXES)}.")
    import_extra("matplotlib", "plot")


def new_figure(inches: tuple[float, float]) -> Figure:
    """It is not made through pyplot, which keeps global state and may look for a display."""
    figures = import_extra("matplotlib.figure", "plot")
    figure: Figure = figures.Figure(figsize=inches, layout="constrained")
    return figure


def over_time(counts: ArrayLike, frames: ArrayLike, frame_rate: float) -> tuple[Doubles, Doubles]:
    """The seconds and the heights of a line, which breaks where silence was skipped."""
    heights = np.full(np.max(frames) + 1, np.nan)
    heights[np.asarray(frames)] = counts
    return np.arange(len(heights)) / frame_rate, heights


def draw_study(rows: Sequence[CellRow], active: ActiveCells) -> Figure:
    """Cells and their ratio against beam, above the active cells of one recording."""
    figure = new_figure(_INCHES)
    totals, ratios, cells = figure.subplot_mosaic("AB;CC").values()
    rows = sorted(rows, key=lambda row: row.beam)
    _draw_totals(totals, rows)
    _draw_ratios(ratios, rows)
    _draw_active_cells(cells, active)
    for axes in figure.axes:
        axes.set_ylim(bottom=0)
        axes.spines[["top", "right"]].set_visible(False)
    for axes in (totals, cells):
        axes.yaxis.set_major_formatter("{x:,.0f}")
        axes.legend()
    return figure


def draw_trade_off(score: RejectionScore) -> Figure:
    """False rejects against false accepts, as the threshold goes from 0 to 1."""
    figure = new_figure(_TRADE_OFF_INCHES)
    axes = figure.add_subplot()
    thresholds = sorted({0.0, *score.right.confidences, *score.other.confidences, 1.0})
    points = [score.at(threshold) for threshold in thresholds]
    accepts = [point.false_accept_rate for point in points]
    rejects = [point.false_reject_rate for point in points]
    axes.plot(accepts, rejects, color=BLUE, label="by threshold")
    _mark_thresholds(axes, score)
    measured = np.array([score.false_accept_rate, score.false_reject_rate])
    axes.plot(*measured, "o", color=VERMILION, fillstyle="none", ms=12, label="this run")

    axes.set_xscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.3)
    axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.3)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks(_RATE_TICKS, [f"{rate:.0%}" for rate in _RATE_TICKS])
    limits = (-_LINEAR_BELOW / 4, 1.2)
    axes.set(xlim=limits, xlabel=f"False accepts, of {score.other.count} with other speech")
    axes.set(ylim=limits, ylabel=f"False rejects, of {score.right.count} right guesses")
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend()
    return figure


def draw_accuracy_in_noise(by_snr: Mapping[float, Evaluation]) -> Figure:
    """Accuracy and false rejects against the signal-to-noise ratio, in decibels."""
    figure = new_figure(_TRADE_OFF_INCHES)
    axes = figure.add_subplot()
    levels = sorted(by_snr)
    runs = [by_snr[level] for level in levels]
    for label, style, colour, shares in (
        ("all slots correct", "o-", BLUE, [run.slots.accuracy for run in runs]),
        ("sentences correct", "s--", VERMILION, [run.text.sentence_accuracy for run in runs]),
        ("false rejects", "^:", _GREY, [run.rejection.false_reject_rate for run in runs]),
    ):
        if any(share is not None for share in shares):
            axes.plot(levels, np.array(shares, float), style, color=colour, label=label)
    axes.set_xticks(levels, [f"{level:g}" for level in levels])
    axes.set(xlabel="Signal-to-noise ratio (dB)", ylim=(-0.03, 1.03))
    axes.set_title(f"Accuracy in noise, on {runs[0].statuses.total()} recordings", loc="left")
    axes.yaxis.set_major_formatter("{x:.0%}")
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend()
    return figure


def save_figure(figure: Figure, path: Path, description: str = "") -> None:
    """Write `figure` in the format that the suffix of `path` names."""
    check_can_plot(path)
    write_atomically(path, picture_of(figure, path.suffix[1:].lower(), description))


def picture_of(figure: Figure, kind: str, description: str = "") -> bytes:
    """The content of a file. It holds the description and no date, so it is the same each time."""
    metadata = {
        "png": {"Description": description},
        "svg": {"Description": description, "Date": None},
        "pdf": {"Subject": description, "CreationDate": None},
    }
    picture = io.BytesIO()
    with import_extra("matplotlib", "plot").rc_context(_FOR_PUBLISHING):
        figure.savefig(picture, format=kind, dpi=_DOTS_PER_INCH, metadata=metadata[kind])
    return picture.getvalue()


def _mark_thresholds(axes: Axes, score: RejectionScore) -> None:
    labels: dict[tuple[float, float], list[str]] = {}  # thresholds may share a place
    for point in map(score.at, _MARKED_THRESHOLDS):
        place = (point.false_accept_rate, point.false_reject_rate)
        labels.setdefault(place, []).append(f"{point.threshold:g}")
    for place, texts in labels.items():
        axes.plot(*place, "o", color=BLUE, markersize=4)
        axes.annotate(", ".join(texts), place, xytext=(7, 5), textcoords="offset points")


def _draw_totals(axes: Axes, rows: Sequence[CellRow]) -> None:
    places = _mark_beams(axes, rows)
    unshared = [row.cells_without_word_cells for row in rows]
    shared = [row.word_cells + row.phone_cells for row in rows]
    walked = [row.phone_cells for row in rows]
    axes.plot(places, unshared, "s-", color=VERMILION, label="without word cells")
    axes.plot(places, shared, "o-", color=BLUE, label="with: word and phone cells")
    axes.plot(places, walked, ".:", color=BLUE, label="with: phone cells alone")
    axes.set_ylabel("Cells made")
    axes.set_title("Cells made over all recordings", loc="left")


def _draw_ratios(axes: Axes, rows: Sequence[CellRow]) -> None:
    places = _mark_beams(axes, rows)
    axes.axhline(1, color=_GREY, linewidth=0.8, linestyle="--")
    axes.plot(places, np.array([row.ratio for row in rows], float), "o-", color=BLUE)
    for place, row in zip(places, rows, strict=True):
        if interval := row.intervals.get("ratio"):
            axes.plot([place, place], interval, "_-", color=BLUE, linewidth=1, markersize=8)
    axes.margins(y=0.25)
    axes.set_ylabel("Cells without word cells / with them")
    has_intervals = any("ratio" in row.intervals for row in rows)
    title = f"Ratio, with {COVERAGE:.0%} intervals" if has_intervals else "Ratio"
    axes.set_title(title, loc="left")


def _mark_beams(axes: Axes, rows: Sequence[CellRow]) -> list[float]:
    """Gives their places. An infinite beam has none on a scale, so then they are evenly spaced."""
    beams = [row.beam for row in rows]
    places = [float(place) for place in range(len(beams))] if math.inf in beams else beams
    axes.set_xticks(places, [_beam_label(row) for row in rows])
    axes.set_xlabel("Beam (nats)")
    return places


def _beam_label(row: CellRow) -> str:
    is_narrowed = row.narrowed or row.narrowed_without_word_cells
    return f"{row.beam:g}\n(narrowed)" if is_narrowed else f"{row.beam:g}"


def _draw_active_cells(axes: Axes, active: ActiveCells) -> None:
    for counts, colour, label in (
        (active.without_word_cells, VERMILION, "without word cells"),
        (active.with_word_cells, BLUE, "with word cells"),
    ):
        axes.plot(
            *over_time(counts, active.frames, active.frame_rate), color=colour, lw=1.2, label=label
        )
    _mark_words(axes, active.words)
    axes.set(xlabel="Time (s)", ylabel="Active phone cells")
    name = escape(active.audio.name)
    axes.set_title(f"{name} at beam {active.beam:g}", loc="left", parse_math=False)


def _mark_words(axes: Axes, words: Sequence[Word]) -> None:
    for index, word in enumerate(words):
        shade = _WORD_SHADES[index % len(_WORD_SHADES)]
        axes.axvspan(word.start, word.end, color=shade, linewidth=0, zorder=0)
    middles = [(word.start + word.end) / 2 for word in words]
    labels = axes.secondary_xaxis("top")
    labels.set_xticks(
        middles,
        [escape(word.word) for word in words],
        rotation=45,
        horizontalalignment="left",
        rotation_mode="anchor",
        parse_math=False,  # dollar signs in a word are not a formula
    )
