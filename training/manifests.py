"""Write the manifests that the shipped heads are trained on: `python -m training.manifests FOLDER`.

They hold no speaker that a benchmark reports on.
"""

import functools
import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click

from decoder.support.atomic import write_atomically
from testbed.commands import folder_option
from testbed.training_sets import language_sets, training_sets
from training.head.alignment import aligned


@click.command()
@click.argument("output", type=click.Path(file_okay=False, path_type=Path))
@click.option("--languages", is_flag=True, help="Those for a head of many languages.")
@folder_option
def main(output: Path, languages: bool, folder: Path) -> None:
    """Write one manifest for each set into the folder OUTPUT, with its alignment beside it."""
    output.mkdir(parents=True, exist_ok=True)
    manifests = []
    for name, records in (language_sets if languages else training_sets)(folder):
        lines = "".join(json.dumps(each) + "\n" for each in records)
        manifests.append(output / f"{name}.jsonl")
        write_atomically(manifests[-1], lines.encode())
    align = functools.partial(aligned, dictionary=None, folder=output, in_shared_phones=languages)
    with ProcessPoolExecutor() as pool:
        list(pool.map(align, manifests))


if __name__ == "__main__":
    main()
