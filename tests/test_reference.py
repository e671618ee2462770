"""The manual's options, keywords and signatures are those of the code."""

import inspect
import re
from collections import defaultdict

import click
import pytest
from conftest import ROOT

import decoder
from decoder.cli import main

MANUAL = {page.name: page.read_text("utf-8") for page in ROOT.glob("docs/*.md")}
CLASSES = ("Decoder", "Stream", "Sentence", "Turns", "Grammar", "Voice")


def names_in(text):
    return re.findall(r"`([\w-]+)[^`]*`", text)


def rows_under(header, page):
    table = MANUAL[page].split(f"{header}\n")[1].split("\n\n")[0]
    return [row.split("|")[1:-1] for row in table.splitlines()[1:]]


@pytest.fixture(scope="module")
def commands_of():
    """Each long option, with the commands that take it."""
    context, found = click.Context(main), defaultdict(set)
    for name in main.list_commands(context):
        for parameter in main.get_command(context, name).params:
            for option in (*parameter.opts, *parameter.secondary_opts):
                if option.startswith("--"):
                    found[option].add(name)
    return dict(found)


def test_the_manual_names_every_option(commands_of):
    named = set(re.findall(r"--[a-z][a-z-]+", "".join(MANUAL.values())))
    assert set(commands_of) - named == set()


def test_the_page_of_commands_names_no_other_option(commands_of):
    named = set(re.findall(r"--[a-z][a-z-]*[a-z](?!-)\b", MANUAL["commands.md"]))
    assert named - set(commands_of) == set()


@pytest.mark.parametrize("header", ["| Options | Commands |", "| Option | Commands | Effect |"])
def test_options_belong_to_just_the_commands_that_are_listed(header, commands_of):
    listed = {
        option: set(names_in(commands))
        for options, commands, *_ in rows_under(header, "commands.md")
        for option in names_in(options)
        if option.startswith("--")
    }
    assert len(listed) >= 5
    assert listed == {option: commands_of[option] for option in listed}


def test_the_keywords_of_the_decoder_are_all_listed():
    rows = rows_under("| Keyword | Meaning and default |", "reference.md")
    listed = {name for keywords, _ in rows for name in names_in(keywords)}
    assert listed == set(inspect.signature(decoder.Decoder).parameters) - {"grammar"}


def plain_signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare)).replace("'", '"')


def shown_signatures():
    found = re.findall(
        r"`(?:(\w+)\.)?(\w+)(\([^`]*\))`", MANUAL["reference.md"].split("\n## Counters")[0]
    )
    return [each for each in found if each[1] not in ("help", "Decoder")]


@pytest.mark.parametrize(("owner", "name", "shown"), shown_signatures())
def test_a_signature_is_shown_as_it_is(owner, name, shown):
    owners = [getattr(decoder, each) for each in ([owner] if owner else CLASSES)]
    function = next(getattr(each, name) for each in (*owners, decoder) if hasattr(each, name))
    assert plain_signature(function) == shown
