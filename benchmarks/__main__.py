"""Measure every figure of the manual again, and write it there: `python -m benchmarks`.

A comment above each table of the page names the commands that fill it. Their outputs are kept
until the code changes, so a run that was stopped goes on where it was.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click

from benchmarks.harness.page import commands_in, refilled
from decoder.evaluation.provenance import digest_of
from decoder.support.atomic import write_atomically

_ROOT = Path(__file__).resolve().parents[1]
_PAGE = _ROOT / "docs" / "benchmarks.md"
_CODE = ("benchmarks", "decoder", "grammars", "lexicon", "testbed")
# These measure time, so nothing else runs beside them.
_TIMED = ("accuracy_and_speed", "calls", "fluent_speech", "scale", "spotting", "streaming")


@click.command(help=__doc__)
def main() -> None:
    page, folder = _PAGE.read_text("utf-8"), _ROOT / "build" / "figures" / _digest_of_the_code()
    folder.mkdir(parents=True, exist_ok=True)
    commands = commands_in(page)
    timed = [each for each in commands if each.split()[0] in _TIMED]
    others = [each for each in commands if each not in timed]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outputs = dict(
            zip(others, pool.map(lambda each: _output(each, folder), others), strict=True)
        )
    outputs |= {each: _output(each, folder) for each in timed}
    write_atomically(_PAGE, refilled(_PAGE.read_text("utf-8"), outputs).encode())
    click.echo(f"Wrote {_PAGE}. The whole outputs are in {folder}.")


def _output(command: str, folder: Path) -> str:
    path = folder / f"{command.replace(' ', '_')}.md"
    if not path.exists():
        click.echo(f"python -m benchmarks.{command}")
        arguments = [sys.executable, "-m", *f"benchmarks.{command}".split()]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        run = subprocess.run(
            arguments, stdout=subprocess.PIPE, cwd=_ROOT, env=environment, check=False
        )
        if run.returncode:
            raise click.ClickException(f"benchmarks.{command} failed. Mend it, and run this again.")
        write_atomically(path, run.stdout)
    return path.read_text("utf-8")


def _digest_of_the_code() -> str:
    paths = sorted(each for name in _CODE for each in (_ROOT / name).rglob("*") if each.is_file())
    code = (each for each in paths if each.suffix != ".md" and "__pycache__" not in each.parts)
    return digest_of(each.read_bytes() for each in code)


if __name__ == "__main__":
    main()
