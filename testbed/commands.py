"""What the commands that read the corpora have in common."""

import itertools
import logging
from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from testbed.corpora import DEFAULT_FOLDER

folder_option = click.option(
    "--folder",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=DEFAULT_FOLDER,
    envvar="DECODER_CORPORA",
    show_envvar=True,
    help="Where the corpora are, laid out as testbed/README.md describes.",
)


def hide_notices() -> None:
    """Those about telephone audio, guessed words or empty lists would break up a table."""
    logging.getLogger("decoder").setLevel(logging.ERROR)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print Markdown, each row as soon as it is ready."""
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        click.echo(f"| {' | '.join(row)} |")
