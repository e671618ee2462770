"""How long a process takes to start: `python -m benchmarks.start_up`."""

import os
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import click

from benchmarks.harness.names import made_up_names
from benchmarks.harness.whole_process import COMMAND, DECODE, measure_command
from testbed.commands import print_table

_NAMES = 100_000
_RUNS = 5


def _rows(scratch: Path) -> Iterator[list[str]]:
    (scratch / "names.txt").write_text(
        "\n".join(["ada lovelace", *made_up_names(_NAMES - 1, seed=0)]), "utf-8"
    )
    call = ["examples/grammars/call.lark", "examples/audio/call.flac"]
    first = measure_command(COMMAND).wall_seconds
    usual = statistics.median(measure_command(COMMAND).wall_seconds for _ in range(_RUNS))
    with_names = measure_command([*DECODE, *call, f"--words=CONTACT={scratch}/names.txt"])
    yield ["The first run, with nothing cached", f"{first / usual:.1f}"]
    yield [f"A later run with {_NAMES:,} names", f"{with_names.wall_seconds / usual:.1f}"]


@click.command()
def main() -> None:
    """Print the time of whole commands, as a multiple of the usual time for one order."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        mock.patch.dict(os.environ, NUMBA_CACHE_DIR=scratch, DECODER_CACHE_DIR=scratch),
    ):
        print_table(["Whole process", "Times that for one order"], _rows(Path(scratch)))


if __name__ == "__main__":
    main()
