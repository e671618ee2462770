"""`decoder enroll`: teaching words by recording them."""

from collections import Counter
from pathlib import Path

import click

import decoder
from decoder.cli.options import PATH, json_option
from decoder.cli.terminal import print_json, print_lines


@click.command()
@click.argument("path", metavar="VOICE", type=PATH)
@click.argument("manifest", type=PATH, required=False)
@click.option("--list", "only_list", is_flag=True, help="Show the words, and change nothing.")
@click.option("--remove", multiple=True, metavar="WORD", help="Remove a word. May be repeated.")
@json_option
def enroll(
    path: Path, manifest: Path | None, only_list: bool, remove: tuple[str, ...], as_json: bool
) -> None:
    """Teach words by recordings of them.

    VOICE is the file to create or add to, which then serves as a --model. MANIFEST lists
    recordings of one word each, or is a folder with a subfolder for each word.

    \b
    Examples:
      decoder enroll anna.voice builtin:answers.jsonl
      decoder enroll anna.voice --remove no
    """
    if [manifest is not None, only_list, bool(remove)].count(True) != 1:
        raise click.UsageError("Give exactly one of MANIFEST, --list and --remove WORD.")
    if manifest is not None:
        voice = decoder.enroll(path, manifest)
    elif remove:
        voice = decoder.remove_words(path, *remove)
    else:
        voice = decoder.Voice.load(path)

    for word, count in Counter(take.word for take in voice.takes).items():
        if as_json:
            print_json({"word": word, "takes": count})
        else:
            print_lines(f"{word}: {count} {'take' if count == 1 else 'takes'}")
