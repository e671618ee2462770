"""What Whisper's second opinion gains and costs: `python -m benchmarks.rescoring`.

Accuracy is for all recordings of the speakers that the confidence was not fitted on.
"""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import click
import jiwer
from threadpoolctl import threadpool_limits

from benchmarks.harness.corpora import load_corpus
from benchmarks.harness.hard_cases import WHISPER, Cases, held_out
from benchmarks.harness.peer import PocketSphinx
from benchmarks.harness.release import tree_of
from benchmarks.harness.tasks import folder_option, print_table
from benchmarks.harness.trial import CellDecoder, run_trials
from benchmarks.harness.whole_process import DECODE, ROOT, measure_command
from benchmarks.rejection import Row, Trials, decoded, share

_TIMED_ORDERS = 12
_WITH_A_WILDCARD = ("examples/grammars/remind.lark", "examples/audio/remind.flac")

# A threshold of 1 leaves every order in doubt, so that Whisper always runs.
_TIME_ORDERS = """
import sys, time
from decoder import Decoder
model, grammar, *orders = sys.argv[1:]
decoder = Decoder(grammar, rescore=model, threshold=1.0)
decoder.decode(orders[0])
started = time.process_time()
for order in orders:
    decoder.decode(order)
print((time.process_time() - started) / len(orders))
"""


def _accuracy_rows(cases: Cases) -> Iterator[Row]:
    coffee = held_out(cases.corpus("coffee"))
    conditions = {
        "Coffee": coffee,
        "Coffee at 12 dB": cases.in_noise(coffee, 12),
        "Coffee at 6 dB": cases.in_noise(coffee, 6),
        "Coffee through the room": cases.in_room(coffee),
        "Digits": held_out(cases.corpus("digits")),
    }
    for name, chosen in conditions.items():
        trials = decoded(chosen, rescore=WHISPER)
        yield _row(f"{name}: right; wrong yet accepted", trials, trials.right(), trials.wrong())
    commands = decoded(held_out(cases.corpus("commands")), rescore=WHISPER)
    title = "Commands: right; wrong yet accepted; other words accepted"
    yield _row(title, commands, commands.right(), commands.wrong(), commands.foreign())
    census = decoded(held_out(cases.corpus("census")), rescore=WHISPER, reject=False)
    texts = zip(*((case.entry.text, result.text) for case, result in census.heard), strict=True)
    yield _row(
        "Census without rejection, word errors", census, f"{jiwer.wer(*map(list, texts)):.1%}"
    )
    homes = [decoded(cases.home(language), rescore=WHISPER) for language in ("en", "fr")]
    for language, home in zip(("English", "French"), homes, strict=True):
        yield _row(f"Home, all {language}", home, home.as_they_should_be())
    misses = decoded(held_out(cases.near_misses()), rescore=WHISPER)
    title = "Coffee orders for a choice taken out of the grammar, accepted"
    yield [title, misses.foreign(), _asked(misses), ""]


def _row(title: str, trials: Trials, *figures: str) -> Row:
    return [title, "; ".join(figures), _asked(trials), f"{trials.calibration_error():.2f}"]


def _asked(trials: Trials) -> str:
    return share(sum(result.stats.rescored for _, result in trials.heard), len(trials.heard))


def _cost_rows(folder: Path, against: str | None) -> Iterator[Row]:
    process = measure_command([*DECODE, *_WITH_A_WILDCARD, "--rescore", WHISPER])
    yield ["`decoder decode --rescore` of one sentence as a whole process", str(process)]
    coffee = load_corpus("coffee", folder, every=1)
    ours, peer = run_trials(coffee, [CellDecoder(coffee, rescore=WHISPER), PocketSphinx(coffee)])
    yield ["CPU on all coffee, over PocketSphinx's", f"{ours.cpu_seconds / peer.cpu_seconds:.2f}"]

    orders = [entry.audio for entry in coffee.entries[:_TIMED_ORDERS]]
    command = [sys.executable, "-c", _TIME_ORDERS, WHISPER, coffee.lark_grammar, *orders]
    seconds = float(subprocess.check_output(command, cwd=ROOT))
    yield ["CPU for an order on which it runs", f"{seconds:.2f} s"]
    if against:
        with tree_of(against) as tree:
            ratio = seconds / float(subprocess.check_output(command, cwd=tree))
        yield [f"The same over that of {against}", f"{ratio:.2f}"]


@click.command()
@folder_option
@click.option("--accuracy/--no-accuracy", default=True, help="Decode the corpora.")
@click.option("--cost/--no-cost", default=True, help="Measure time and memory.")
@click.option("--against", metavar="COMMIT", help="Also time this commit, with what it needs.")
def main(folder: Path, accuracy: bool, cost: bool, against: str | None) -> None:
    """Print the figures of whisper-base, with rejection on. It needs the rescore extra."""
    if cost:
        print_table(["Cost", "Measured"], _cost_rows(folder, against))
        click.echo()
    if accuracy:
        header = ["With rescoring", "Measured", "Whisper is asked", "Calibration error"]
        with threadpool_limits(limits=1):
            print_table(header, _accuracy_rows(Cases(folder)))


if __name__ == "__main__":
    main()
