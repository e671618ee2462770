"""Start-up beside an earlier commit: `python -m benchmarks.start_up --against COMMIT`."""

import os
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import click

from benchmarks.harness.names import made_up_names
from benchmarks.harness.release import tree_of
from benchmarks.harness.tasks import print_table
from benchmarks.harness.whole_process import COMMAND, DECODE, ROOT, measure_command

_NAMES = 100_000
_RUNS = 5


def _rows(earlier: Path, scratch: Path) -> Iterator[list[str]]:
    (scratch / "names.txt").write_text(
        "\n".join(["ada lovelace", *made_up_names(_NAMES - 1, seed=0)]), "utf-8"
    )
    call = ["examples/grammars/call.lark", "examples/audio/call.flac"]
    cases = {
        "The first run, with nothing cached": (COMMAND, 1),
        "The whole process for one order": (COMMAND, _RUNS),
        f"The same with {_NAMES:,} names": (
            [*DECODE, *call, f"--words=CONTACT={scratch}/names.txt"],
            1,
        ),
    }
    for title, (command, runs) in cases.items():
        turns = [
            [_seconds(command, tree, scratch) for tree in (earlier, ROOT)] for _ in range(runs)
        ]
        then, now = map(statistics.median, zip(*turns, strict=True))
        yield [title, f"{then:.2f}", f"{now:.2f}", f"{now / then:.2f}"]


def _seconds(command: list[str], tree: Path, scratch: Path) -> float:
    cache = str(scratch / tree.name)
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache, DECODER_CACHE_DIR=cache):
        return measure_command(command, tree).wall_seconds


@click.command()
@click.option("--against", metavar="COMMIT", required=True)
def main(against: str) -> None:
    """Print the seconds of whole commands, in turns with those of another commit."""
    with tree_of(against) as earlier, tempfile.TemporaryDirectory() as scratch:
        print_table(["Seconds", against, "Now", "Ratio"], _rows(earlier, Path(scratch)))


if __name__ == "__main__":
    main()
