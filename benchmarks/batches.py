"""What `--jobs` gains, and whether memory grows with the number of files."""

import os
from pathlib import Path

import click

from benchmarks.harness.whole_process import DECODE, measure_command
from testbed.commands import folder_option, print_table
from testbed.corpora import load_corpus

_FEW = 20  # files
_REPEATS = 3  # of the corpus, for a batch in which starting up counts for little


@click.command()
@folder_option
@click.option("--jobs", type=click.IntRange(min=2), default=2, show_default=True)
def main(folder: Path, jobs: int) -> None:
    """Time whole runs of `decoder decode` on coffee. Memory is that of the largest process."""
    corpus = load_corpus("coffee", folder.resolve())
    files = [os.fspath(entry.audio) for entry in corpus.entries]
    decode = [*DECODE, os.fspath(corpus.lark_grammar), "--json"]
    measure_command([*decode, files[0]])  # fills the caches
    rows = []
    for batch in (files[:_FEW], files, files * _REPEATS):
        alone = measure_command([*decode, *batch])
        together = measure_command([*decode, *batch, "--jobs", str(jobs)])
        speed_up = alone.wall_seconds / together.wall_seconds
        rows.append([str(len(batch)), str(alone), str(together), f"{speed_up:.2f}"])
    print_table(["Files", "1 job", f"{jobs} jobs", "Speed-up"], rows)


if __name__ == "__main__":
    main()
