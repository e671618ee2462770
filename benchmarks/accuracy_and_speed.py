"""Accuracy and speed beside PocketSphinx: `python -m benchmarks.accuracy_and_speed`."""

from collections.abc import Iterator
from pathlib import Path

import click

from benchmarks.harness.corpora import MEASURES, Corpus, load_corpus
from benchmarks.harness.peer import PocketSphinx
from benchmarks.harness.tasks import folder_option
from benchmarks.harness.trial import CellDecoder, run_trials
from benchmarks.harness.whole_process import measure_one_order

Row = tuple[str, ...]

_HEADER = ("Measure", "PocketSphinx", "cell-decoder", "With `reject=False`")


@click.command()
@click.option(
    "--corpus",
    "names",
    type=click.Choice(list(MEASURES)),
    multiple=True,
    default=list(MEASURES),
    help="A corpus to run. May be repeated.  [default: all]",
)
@folder_option
@click.option(
    "--every", type=click.IntRange(min=1), default=1, metavar="N", help="Take every Nth recording."
)
@click.option("--model", help="Our acoustic model. PocketSphinx keeps its own.  [default: en-us]")
@click.option("--peer/--no-peer", default=True, help="Run PocketSphinx on the same recordings.")
@click.option("--process/--no-process", default=True, help="Measure one whole `decoder decode`.")
def main(
    names: tuple[str, ...], folder: Path, every: int, model: str | None, peer: bool, process: bool
) -> None:
    """Print accuracy and CPU time as a Markdown table, with the decoder's default settings."""
    process_cost = measure_one_order() if process else None  # first, while this process is small
    _print_row(_HEADER)
    _print_row(("---",) * len(_HEADER))
    for name in names:
        for row in _corpus_rows(load_corpus(name, folder, every), model, peer):
            _print_row(row)
    if process_cost:
        measure = "`decoder decode` of one order as a whole process"
        _print_row((measure, "", str(process_cost), ""))


def _corpus_rows(corpus: Corpus, model: str | None, with_peer: bool) -> Iterator[Row]:
    decoders = [CellDecoder(corpus, model=model, reject=reject) for reject in (True, False)]
    trials = run_trials(corpus, [PocketSphinx(corpus), *decoders] if with_peer else decoders)
    blank = () if with_peer else ("",)
    title = f"{corpus.name} ({len(corpus.entries)} recordings), {corpus.measure.value}"
    yield (title, *blank, *(f"{corpus.score(trial.answers):.1%}" for trial in trials))
    title = f"{corpus.name}, CPU seconds per second of audio"
    yield (title, *blank, *(f"{trial.real_time_factor:.4f}" for trial in trials))
    if with_peer:
        speeds = (trials[0].cpu_seconds / trial.cpu_seconds for trial in trials)
        yield (
            f"{corpus.name}, speed relative to PocketSphinx",
            *(f"{each:.1f}" for each in speeds),
        )


def _print_row(row: Row) -> None:
    click.echo(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
