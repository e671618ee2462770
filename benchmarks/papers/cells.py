"""The experiment of Itou, Tanaka and Hayamizu, repeated: `python -m benchmarks.papers.cells`."""

from pathlib import Path

import attrs
import click
from threadpoolctl import threadpool_limits

from benchmarks.harness.tasks import Task, bunsetsu_task, corpus_task, every_option
from benchmarks.papers.cells_picture import draw_cells
from decoder import DecoderError, study_cells
from decoder.evaluation.study import CellRow
from testbed.commands import folder_option, print_table
from testbed.corpora import japanese_model_path

# With word cells and without, from tight pruning to loose. The paper does not give its beams.
_PAPER_CELLS = ((163_751, 327_860), (570_212, 1_811_130), (2_010_510, 11_890_900))

# Nats. The widest of each lies below the beam at which a search meets a cap on cells.
_BEAMS = {
    "bunsetsu": (120.0, 152.0, 188.0),
    "census": (66.0, 75.0, 85.0),
    "census-neural": (15.0, 20.0, 25.0),
}

_MONOPHONES = "hmmdefs_monof_mix16_gid.binhmm"

_HEADER = (
    "Beam",
    "Word cells",
    "Phone cells",
    "Phone matches",
    "Cells without word cells",
    "Ratio",
    "Paper's ratio",
    "CPU ms with",
    "CPU ms without",
    "Same sentence",
    "Word errors",
)


@click.command()
@click.option(
    "--task",
    "names",
    type=click.Choice(list(_BEAMS)),
    multiple=True,
    default=list(_BEAMS),
    help="A task to run. May be repeated.  [default: all]",
)
@click.option(
    "--japanese-model",
    type=click.Path(path_type=Path),
    help="An HTK model for bunsetsu.  [default: the monophones in models/japanese beside --folder]",
)
@folder_option
@every_option
@click.option("--plot", type=click.Path(path_type=Path), help="Draw the tables in this PNG file.")
def main(
    names: tuple[str, ...], japanese_model: Path | None, folder: Path, every: int, plot: Path | None
) -> None:
    """Print a Markdown table for each grammar. Counts and times are means for one recording."""
    make_task = {
        "bunsetsu": lambda: bunsetsu_task(
            japanese_model or japanese_model_path(folder, _MONOPHONES)
        ),
        "census": lambda: corpus_task("census", folder, every),
        "census-neural": lambda: _with_neural_model(corpus_task("census", folder, every)),
    }
    cells = {
        "Itou, Tanaka and Hayamizu": dict(
            zip(("tight", "middle", "loose"), _PAPER_CELLS, strict=True)
        )
    }
    with threadpool_limits(limits=1):
        for name in names:
            task = make_task[name]()
            rows = [_row(task, beam) for beam in _BEAMS[name]]
            click.echo(f"### {task.title}\n")
            print_table(_HEADER, map(_format, rows, _PAPER_CELLS))
            click.echo()
            cells[task.title] = {f"beam {row.beam:g}": _mean_cells(row) for row in rows}
    if plot:
        draw_cells(cells, plot)


def _with_neural_model(task: Task) -> Task:
    return attrs.evolve(task, model="en-neural", name=f"{task.name} with en-neural")


def _row(task: Task, beam: float) -> CellRow:
    options = {"model": task.model, "lexicon": task.lexicon, "merge": False, "reject": False}
    try:
        (row,) = study_cells(task.grammar, task.entries, [beam], **options)
    except DecoderError as error:
        raise click.ClickException(str(error)) from None
    _check(row)
    return row


def _mean_cells(row: CellRow) -> tuple[float, float]:
    shared = row.word_cells + row.phone_cells
    return shared / row.recordings, row.cells_without_word_cells / row.recordings


def _check(row: CellRow) -> None:
    if row.errors:
        raise click.ClickException("\n".join(row.errors))
    if row.narrowed or row.narrowed_without_word_cells:
        raise click.ClickException(
            f"At beam {row.beam:g} a search met its cap on cells, which distorts the ratio."
        )


def _format(row: CellRow, of_paper: tuple[int, int]) -> list[str]:
    counts = (row.word_cells, row.phone_cells, row.phone_matches, row.cells_without_word_cells)
    times = (row.seconds, row.seconds_without_word_cells)
    return [
        f"{row.beam:g}",
        *(f"{count / row.recordings:,.0f}" for count in counts),
        f"{row.ratio:.2f}",
        f"{of_paper[1] / of_paper[0]:.2f}",
        *(f"{1000 * seconds / row.recordings:.0f}" for seconds in times),
        f"{row.agree:.0%}",
        f"{row.word_error_rate:.1%}",
    ]


if __name__ == "__main__":
    main()
