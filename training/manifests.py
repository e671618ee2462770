"""Write the manifests that the shipped heads are trained on: `python -m training.manifests FOLDER`.

They hold no speaker that a benchmark reports on.
"""

import functools
import json
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import click

from benchmarks.harness.hard_cases import fitting_speakers
from benchmarks.harness.tasks import folder_option
from decoder.support.atomic import write_atomically
from training.head.alignment import aligned

Record = dict[str, Any]

_GENERAL_SETS = ("books", "readers", "learners", "spellings", "volunteers", "numerals")


def training_sets(corpora: Path) -> Iterator[tuple[str, list[Record]]]:
    reported = {each["speaker"] for each in _records(corpora / "accents" / "manifest.jsonl")}
    for name in _GENERAL_SETS:
        records = _records(corpora / "training" / f"{name}.jsonl")
        # Speakers' names mean nothing from one source to another.
        left_out = reported if name == "learners" else set()
        yield name, [each for each in records if each["speaker"] not in left_out]
    for name in ("census", "commands"):
        records = _records(corpora / name / "manifest.jsonl")
        speakers = fitting_speakers(each["speaker"] for each in records)
        yield name, [_with_text(each) for each in records if each["speaker"] in speakers]


def _records(manifest: Path) -> list[Record]:
    records = map(json.loads, manifest.read_text("utf-8").splitlines())
    folder = manifest.parent.resolve()
    return [each | {"audio_filepath": str(folder / each["audio_filepath"])} for each in records]


def _with_text(record: Record) -> Record:
    """Speech Commands labels a word outside the grammar by the name of its file."""
    word = Path(record["audio_filepath"]).name.partition("_")[0]
    return {"text": word} | record | {"in_grammar": True}


@click.command()
@click.argument("output", type=click.Path(file_okay=False, path_type=Path))
@folder_option
def main(output: Path, folder: Path) -> None:
    """Write one manifest for each set into the folder OUTPUT, with its alignment beside it."""
    output.mkdir(parents=True, exist_ok=True)
    manifests = []
    for name, records in training_sets(folder):
        lines = "".join(json.dumps(each) + "\n" for each in records)
        manifests.append(output / f"{name}.jsonl")
        write_atomically(manifests[-1], lines.encode())
    with ProcessPoolExecutor() as pool:
        list(pool.map(functools.partial(aligned, dictionary=None, folder=output), manifests))


if __name__ == "__main__":
    main()
