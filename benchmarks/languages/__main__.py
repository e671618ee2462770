"""Measure a head of many languages: `python -m benchmarks.languages [HEAD]`.

Only the table `kept-back`, with `--speakers choose`, may guide the choice of a head or its
settings. The others are for reporting.
"""

import json
from collections.abc import Sequence
from pathlib import Path

import click
from attrs import asdict

from benchmarks.languages import commands, open_words, speed
from benchmarks.languages.scores import SCORES, Run
from decoder.acoustics.coverage import COVERAGE_FILE, Coverage
from decoder.acoustics.models import load_model
from decoder.acoustics.packaged import MULTILINGUAL_HEAD
from decoder.languages.phonetics.espeak import language_names
from decoder.support.atomic import write_atomically
from testbed.commands import folder_option, hide_notices, print_table
from testbed.speakers import Group

_TABLES = {
    "commands": (["Commands", "Recordings", *SCORES, "Unlisted yet accepted"], commands.recorded),
    "assist": (["Home Assistant (synthetic)", "Recordings", *SCORES], commands.assist),
    "japanese": (["Japanese (synthetic)", "Recordings", *SCORES], commands.japanese),
    "kept-back": (["One word among 300", "Trials", *SCORES], open_words.rows),
    "speed": (["CPU time", "Figure"], speed.rows),
}


@click.command(context_settings={"show_default": True})
@click.argument(
    "head",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=MULTILINGUAL_HEAD,
)
@folder_option
@click.option(
    "--table",
    "tables",
    type=click.Choice(list(_TABLES)),
    multiple=True,
    help="Print only this one.  [default: all]",
)
@click.option("--every", type=click.IntRange(1), default=1, help="Take every Nth recording.")
@click.option(
    "--speakers",
    type=click.Choice([each.name.lower() for each in Group]),
    multiple=True,
    default=["report"],
    help="A group of the kept-back speakers.",
)
@click.option("--save", is_flag=True, help="Write what `decoder languages` shows, beside the head.")
def main(
    head: Path, folder: Path, tables: Sequence[str], every: int, speakers: Sequence[str], save: bool
) -> None:
    """Measure the folder HEAD, which by default is the shipped one."""
    if save and (tables or every > 1 or set(speakers) != {"report"}):
        raise click.UsageError("--save needs every table in full, on the speakers for reporting.")
    hide_notices()
    run = Run(head, folder, every, [Group[each.upper()] for each in speakers])
    for name in tables or _TABLES:
        header, rows = _TABLES[name]
        print_table(header, rows(run))
        click.echo()
    if save:
        _save(run)


def _save(run: Run) -> None:
    """It has one line for each language, so that a change can be read."""
    model, lines = load_model(run.head), []
    for code, name in language_names().items():
        if code != "en":
            minutes, figures = model.facts.languages.get(code, 0.0), run.figures[code]
            coverage = Coverage(language=code, name=name, minutes=minutes, figures=figures)
            lines.append(json.dumps(asdict(coverage)))
    listed = ",\n".join(lines)
    text = f'{{"digest": "{model.digest}", "languages": [\n{listed}\n]}}\n'
    write_atomically(run.head / COVERAGE_FILE, text.encode())


if __name__ == "__main__":
    main()
