"""An account as one picture, with time running across. It needs the `plot` extra."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from decoder.evaluation.explaining.account import Account
from decoder.evaluation.explaining.replay import Replay, Timed
from decoder.evaluation.plots import BLUE, VERMILION, new_figure, over_time
from decoder.search.paths import Path
from decoder.support.arrays import Floats
from decoder.support.printable import escape

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES = (11, 6)
_WINDOW_SECONDS, _HOP_SECONDS, _MARGIN_SECONDS = 0.02, 0.004, 0.15
_MOST_COLUMNS = 3_000  # of the spectrogram
_DECIBELS_SHOWN = 65
_PLAIN, _OF_HEARD, _OF_EXPECTED = "0.92", "#f6cfb3", "#bfdcec"


def draw_account(account: Account, samples: Floats, sample_rate: int) -> Figure:
    figure = new_figure(_INCHES)
    sound, tiers, cells = figure.subplots(3, sharex=True, height_ratios=(3, 2.6, 2.2))
    sound.set_title(_title(account), loc="left", parse_math=False, fontsize=11)
    _draw_spectrogram(sound, samples, sample_rate)
    cells.set_xlabel("Time (s)")
    if (replay := account.replay) is not None:
        _draw_tiers(tiers, account, replay)
        _draw_cells(cells, replay)
        start, end = replay.timeline.seconds(0, len(replay.timeline.frames))
        cells.set_xlim(
            max(start - _MARGIN_SECONDS, 0), min(end + _MARGIN_SECONDS, len(samples) / sample_rate)
        )
    return figure


def _title(account: Account) -> str:
    result = account.result
    confidence = "" if result.confidence is None else f", confidence {result.confidence:.2f}"
    lines = [f"{result.status.value}{confidence}: {result.text}"]
    if account.diagnosis is not None:
        lines.append(f"{account.diagnosis.cause.value}: {account.diagnosis.reason}")
    return "\n".join(textwrap.shorten(escape(line), 130) for line in lines)


def _draw_spectrogram(axes: Axes, samples: Floats, rate: int) -> None:
    width = round(_WINDOW_SECONDS * rate)
    hop = max(round(_HOP_SECONDS * rate), len(samples) // _MOST_COLUMNS)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(samples, width // 2), width)[::hop]
    decibels = 20 * np.log10(np.abs(np.fft.rfft(windows * np.hanning(width), 2 * width)) + 1e-9)
    extent = (0, max(len(samples), 1) / rate, 0, rate / 2000)
    axes.imshow(
        decibels.T,
        origin="lower",
        aspect="auto",
        extent=extent,
        cmap="Greys",
        vmin=decibels.max() - _DECIBELS_SHOWN,
    )
    axes.set_ylabel("Frequency (kHz)")


def _draw_tiers(axes: Axes, account: Account, replay: Replay) -> None:
    """Words in which the two sentences differ are coloured."""
    heard = account.path
    expected = account.diagnosis.path if account.diagnosis else None
    labels = ["no grammar"]
    _draw_row(axes, 0, account.phones, _PLAIN, font_size=6)
    for name, path, other, colour in (
        ("heard", heard, expected, _OF_HEARD),
        ("expected", expected, heard, _OF_EXPECTED),
    ):
        if path is not None:
            _draw_path(axes, len(labels), replay, path, (other or path).words, colour)
            labels += [name, "its phones"]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _draw_path(
    axes: Axes, row: int, replay: Replay, path: Path, shared: Sequence[str], colour: str
) -> None:
    words = [replay.timed(segment) for segment in path.segments]
    own = [word for word in words if word.text not in shared]
    for word in words:
        _draw_row(axes, row, [word], colour if word in own else _PLAIN, font_size=10)
    for phone in replay.phones_of(path):
        is_own = any(word.start <= (phone.start + phone.end) / 2 < word.end for word in own)
        _draw_row(axes, row + 1, [phone], colour if is_own else _PLAIN, font_size=6)


def _draw_row(axes: Axes, row: int, items: Sequence[Timed], colour: str, font_size: int) -> None:
    for text, start, end in items:
        axes.barh(row, end - start, height=0.88, left=start, color=colour, edgecolor="white")
        middle = (start + end) / 2
        axes.text(
            middle, row, escape(text), ha="center", va="center", size=font_size, parse_math=False
        )


def _draw_cells(axes: Axes, replay: Replay) -> None:
    timeline, trace = replay.timeline, replay.trace
    for counts, colour, label in (
        (trace.phone_cells, BLUE, "phone cells"),
        (trace.word_cells, VERMILION, "word cells"),
    ):
        seconds, heights = over_time(np.maximum(counts, 1), timeline.frames, timeline.frame_rate)
        axes.plot(timeline.offset + seconds, heights, color=colour, linewidth=1.3, label=label)
    axes.set(yscale="log", ylabel="Active cells")
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.grid(axis="y", color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=2, frameon=False)
