"""The experiment of Itou, Tanaka and Hayamizu, repeated: `python -m benchmarks.cells`."""

from collections.abc import Iterator
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from benchmarks.tasks import (
    Task,
    corpus_task,
    every_option,
    folder_option,
    phrase_task,
    print_table,
)
from decoder import study_cells
from decoder.study import CellRow

# From tight pruning to loose. The paper does not give its beams, so only the trend compares.
_PAPER_RATIOS = (2.0, 3.2, 5.9)

# The paper never merges hypotheses with different words. A long N-best list comes close to that.
_NBESTS = (1, 100)

# Nats. The widest of each lies a little below the beam at which a search meets a cap on cells.
_PHRASE_BEAMS = (70.0, 120.0, 170.0)
_CENSUS_BEAMS = (40.0, 55.0, 70.0)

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
@folder_option
@every_option
def main(folder: Path, every: int) -> None:
    """Print a Markdown table for each grammar. Counts and times are means for one recording."""
    studies = [
        (phrase_task(), _PHRASE_BEAMS),
        (corpus_task("census", folder, every), _CENSUS_BEAMS),
    ]
    with threadpool_limits(limits=1):
        for task, beams in studies:
            click.echo(f"### {task.title}\n")
            print_table(_HEADER, (row for nbest in _NBESTS for row in _rows(task, beams, nbest)))
            click.echo()


def _rows(task: Task, beams: tuple[float, float, float], nbest: int) -> Iterator[list[str]]:
    rows = study_cells(task.grammar, task.entries, beams, model=task.model, nbest=nbest)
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


def _format(row: CellRow, paper_ratio: float) -> list[str]:
    counts = (row.word_cells, row.phone_cells, row.phone_matches, row.cells_without_word_cells)
    times = (row.seconds, row.seconds_without_word_cells)
    return [
        f"{row.beam:g}",
        *(f"{count / row.recordings:,.0f}" for count in counts),
        f"{row.ratio:.2f}",
        f"{paper_ratio:.1f}",
        *(f"{1000 * seconds / row.recordings:.0f}" for seconds in times),
        f"{row.agree:.0%}",
        f"{row.word_error_rate:.1%}",
    ]


if __name__ == "__main__":
    main()
