"""Accuracy and speed beside PocketSphinx: `python -m benchmarks.accuracy_and_speed`.

All figures are for the speakers that nothing was fitted on.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np

from benchmarks.harness.peer import PocketSphinx
from benchmarks.harness.trial import CellDecoder, right_and_wrong, run_trials
from benchmarks.harness.whole_process import measure_one_order
from decoder import Result
from testbed.cases import held_out_corpus
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import MEASURES, Corpus, Heard

Row = list[str]

_MODELS = ("en-us", "en-neural", "en-neural-tiny")
_CLOSE_SECONDS = 0.1


@click.command(context_settings={"show_default": True})
@click.option(
    "--corpus", "names", type=click.Choice(list(MEASURES)), multiple=True, default=list(MEASURES)
)
@click.option("--model", "models", multiple=True, default=_MODELS, help="Ours; may be repeated.")
@folder_option
@click.option(
    "--every", type=click.IntRange(1), default=1, metavar="N", help="Take every Nth recording."
)
@click.option("--process/--no-process", default=True, help="Measure one whole `decoder decode`.")
def main(
    names: Sequence[str], models: Sequence[str], folder: Path, every: int, process: bool
) -> None:
    """Print accuracy and CPU time as a Markdown table, with the decoder's default settings."""
    hide_notices()

    def rows() -> Iterator[Row]:
        if process:  # first, while this process is small
            costs = (str(measure_one_order("--model", model)) for model in models)
            yield ["One order as a whole process", "", *costs]
        for name in names:
            yield from _corpus_rows(held_out_corpus(name, folder, every), models)

    print_table(["Measure", "PocketSphinx", *models], rows())


def _corpus_rows(corpus: Corpus, models: Sequence[str]) -> Iterator[Row]:
    decoders = [CellDecoder(corpus, model=model) for model in models]
    peer, *ours = trials = run_trials(corpus, [PocketSphinx(corpus), *decoders])
    title = f"{corpus.name} ({len(corpus.entries)} recordings): right; wrong yet accepted"
    yield [title, *(right_and_wrong(corpus, trial) for trial in trials)]
    guesses = [peer.answers, *([Heard(r.text, r.slots) for r in each.results] for each in ours)]
    title = f"{corpus.name}: best guesses, {corpus.measure.value}"
    yield [title, *(f"{corpus.score(each):.1%}" for each in guesses)]
    speeds = (f"{peer.cpu_seconds / trial.cpu_seconds:.2f}" for trial in ours)
    title = f"{corpus.name}: speed over PocketSphinx's"
    yield [title, f"1 ({peer.real_time_factor:.3f} CPU s a second)", *speeds]
    if len(ours) > 1:
        shares = (_close_times(ours[0].results, each.results) for each in ours[1:])
        title = f"{corpus.name}: word times within {_CLOSE_SECONDS} s of {models[0]}'s"
        yield [title, "", "", *(f"{share:.1%}" for share in shares)]


def _close_times(results: Sequence[Result], others: Sequence[Result]) -> float:
    """The share of starts and ends, in the sentences that both have heard alike."""
    differences = [
        (word.start - other.start, word.end - other.end)
        for one, two in zip(results, others, strict=True)
        if one.text == two.text
        for word, other in zip(one.words, two.words, strict=True)
    ]
    return float(np.mean(np.abs(differences).round(3) <= _CLOSE_SECONDS))


if __name__ == "__main__":
    main()
