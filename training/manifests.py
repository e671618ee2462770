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
from training.head.alignment import Utterance, aligned


def aligned_sets(corpora: Path, work: Path, languages: bool = False) -> dict[str, list[Utterance]]:
    """Each set's manifest and alignment are written into `work`, unless they are there."""
    work.mkdir(parents=True, exist_ok=True)
    manifests = {}
    for name, records in (language_sets if languages else training_sets)(corpora):
        manifests[name] = work / f"{name}.jsonl"
        lines = "".join(json.dumps(each) + "\n" for each in records)
        write_atomically(manifests[name], lines.encode())
    align = functools.partial(aligned, dictionary=None, folder=work, in_shared_phones=languages)
    with ProcessPoolExecutor() as pool:
        return dict(zip(manifests, pool.map(align, manifests.values()), strict=True))


@click.command()
@click.argument("output", type=click.Path(file_okay=False, path_type=Path))
@click.option("--languages", is_flag=True, help="Those for a head of many languages.")
@folder_option
def main(output: Path, languages: bool, folder: Path) -> None:
    """Write one manifest for each set into the folder OUTPUT, with its alignment beside it."""
    aligned_sets(folder, output, languages)


if __name__ == "__main__":
    main()
