"""The experiment of Itou, Tanaka and Hayamizu, repeated: `python -m benchmarks.cells`."""

from collections.abc import Iterator
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from benchmarks.corpora import japanese_model_path
from benchmarks.tasks import (
    Task,
    bunsetsu_task,
    corpus_task,
    every_option,
    folder_option,
    phrase_task,
    print_table,
)
from decoder import DecoderError, study_cells
from decoder.evaluation.study import CellRow

# From tight pruning to loose. The paper does not give its beams, so only the trend compares.
_PAPER_RATIOS = ("2.00", "3.18", "5.9")

# The paper never merges hypotheses with different words. A long N-best list comes close to that.
_NBESTS = (1, 100)

# Nats. The widest of each lies a little below the beam at which a search meets a cap on cells.
_BEAMS = {
    "bunsetsu": (60.0, 100.0, 140.0),
    "phrases": (70.0, 120.0, 170.0),
    "census": (40.0, 55.0, 70.0),
}

_TRIPHONES = "hmmdefs_ptm_gid.binhmm"

_HEADER = (
    "N-best",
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
    help="An HTK model for bunsetsu.  [default: the triphones in models/japanese beside --folder]",
)
@folder_option
@every_option
def main(names: tuple[str, ...], japanese_model: Path | None, folder: Path, every: int) -> None:
    """Print a Markdown table for each grammar. Counts and times are means for one recording."""
    make_task = {
        "bunsetsu": lambda: bunsetsu_task(
            japanese_model or japanese_model_path(folder, _TRIPHONES)
        ),
        "phrases": phrase_task,
        "census": lambda: corpus_task("census", folder, every),
    }
    with threadpool_limits(limits=1):
        for name in names:
            task, beams = make_task[name](), _BEAMS[name]
            click.echo(f"### {task.title}\n")
            print_table(_HEADER, (row for nbest in _NBESTS for row in _rows(task, beams, nbest)))
            click.echo()


def _rows(task: Task, beams: tuple[float, float, float], nbest: int) -> Iterator[list[str]]:
    try:
        rows = study_cells(
            task.grammar, task.entries, beams, model=task.model, lexicon=task.lexicon, nbest=nbest
        )
    except DecoderError as error:
        raise click.ClickException(str(error)) from None
    for row, paper_ratio in zip(rows, _PAPER_RATIOS, strict=True):
        _check(row)
        yield [str(nbest), *_format(row, paper_ratio)]


def _check(row: CellRow) -> None:
    if row.errors:
        raise click.ClickException("\n".join(row.errors))
    if row.narrowed or row.narrowed_without_word_cells:
        raise click.ClickException(
            f"At beam {row.beam:g} a search met its cap on cells, which distorts the ratio."
        )


def _format(row: CellRow, paper_ratio: str) -> list[str]:
    counts = (row.word_cells, row.phone_cells, row.phone_matches, row.cells_without_word_cells)
    times = (row.seconds, row.seconds_without_word_cells)
    return [
        f"{row.beam:g}",
        *(f"{count / row.recordings:,.0f}" for count in counts),
        f"{row.ratio:.2f}",
        paper_ratio,
        *(f"{1000 * seconds / row.recordings:.0f}" for seconds in times),
        f"{row.agree:.0%}",
        f"{row.word_error_rate:.1%}",
    ]


if __name__ == "__main__":
    main()
