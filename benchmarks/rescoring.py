"""What Whisper's second opinion gains and costs: `python -m benchmarks.rescoring`.

Accuracy is for all recordings of the speakers that the confidence was not fitted on.
"""

from collections.abc import Iterator
from pathlib import Path

import click
import jiwer
from threadpoolctl import threadpool_limits

from benchmarks.harness.peer import PocketSphinx
from benchmarks.harness.tasks import model_option
from benchmarks.harness.trial import CellDecoder, run_trials
from benchmarks.harness.whole_process import DECODE, measure_when_warm
from benchmarks.rejection import Row, Trials, decoded, more_or_less, share
from testbed.cases import WHISPER_MODEL, Cases, held_out, held_out_corpus, near_misses
from testbed.commands import folder_option, hide_notices, print_table

_WITH_A_WILDCARD = ("examples/grammars/remind.lark", "examples/audio/remind.flac")


def _accuracy_rows(cases: Cases, every: int) -> Iterator[Row]:
    coffee = held_out(cases.corpus("coffee"))
    conditions = {
        "Coffee": coffee,
        "Coffee at 6 dB": cases.in_noise(coffee, 6),
        "Coffee in the recorded room": cases.in_room(coffee),
        "Digits": held_out(cases.corpus("digits")),
    }
    for name, chosen in conditions.items():
        trials = decoded(chosen, rescore=WHISPER_MODEL)
        yield _row(f"{name}: right; wrong yet accepted", trials, trials.right(), trials.wrong())
    commands = decoded(held_out(cases.corpus("commands")), rescore=WHISPER_MODEL)
    title = "Commands: right; wrong yet accepted; other words accepted"
    yield _row(title, commands, commands.right(), commands.wrong(), commands.foreign())
    census = decoded(held_out(cases.corpus("census")), rescore=WHISPER_MODEL, reject=False)
    texts = zip(*((case.entry.text, result.text) for case, result in census.heard), strict=True)
    yield _row(
        "Census without rejection, word errors", census, f"{jiwer.wer(*map(list, texts)):.1%}"
    )
    home = decoded(cases.home("en"), rescore=WHISPER_MODEL)
    yield _row("English home, all: as it should be", home, home.as_they_should_be())
    foreign = {"Near misses, accepted": near_misses(coffee), **more_or_less(cases)}
    for name, chosen in foreign.items():
        trials = decoded(list(chosen)[::every], rescore=WHISPER_MODEL)
        yield [name, trials.foreign(), _asked(trials), ""]


def _row(title: str, trials: Trials, *figures: str) -> Row:
    return [title, "; ".join(figures), _asked(trials), f"{trials.calibration_error():.2f}"]


def _asked(trials: Trials) -> str:
    return share(sum(result.stats.rescored for _, result in trials.heard), len(trials.heard))


def _cost_rows(folder: Path, model: str) -> Iterator[Row]:
    process = measure_when_warm(
        [*DECODE, *_WITH_A_WILDCARD, "--model", model, "--rescore", WHISPER_MODEL]
    )
    yield ["`decoder decode --rescore` of one sentence as a whole process", str(process)]
    coffee = held_out_corpus("coffee", folder, every=4)
    rescoring = CellDecoder(coffee, model=model, rescore=WHISPER_MODEL)
    ours, peer = run_trials(coffee, [rescoring, PocketSphinx(coffee)])
    yield ["Speed on coffee over PocketSphinx's", f"{peer.cpu_seconds / ours.cpu_seconds:.2f}"]


@click.command()
@folder_option
@model_option
@click.option("--accuracy/--no-accuracy", default=True, help="Decode the corpora.")
@click.option("--cost/--no-cost", default=True, help="Measure time and memory.")
@click.option(
    "--every",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Take every Nth of the recordings that are outside their grammar.",
)
def main(folder: Path, model: str, accuracy: bool, cost: bool, every: int) -> None:
    """Print the figures of whisper-base, with rejection on. It needs the rescore extra."""
    hide_notices()
    if cost:
        print_table(["Cost", model], _cost_rows(folder, model))
        click.echo()
    if accuracy:
        header = ["With rescoring", model, "Whisper is asked", "Calibration error"]
        with threadpool_limits(limits=1):
            print_table(header, _accuracy_rows(Cases(folder, model), every))


if __name__ == "__main__":
    main()
