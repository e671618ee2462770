"""`decoder studio`: a page for writing and trying a grammar."""

from __future__ import annotations

import functools
import threading
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING

import click

from decoder.cli.as_typed import RememberingCommand, typed_options
from decoder.cli.building import with_names
from decoder.cli.options import PATH, decoder_arguments
from decoder.cli.terminal import print_lines, print_prompt
from decoder.support.extras import import_extra

if TYPE_CHECKING:
    from decoder import Decoder
    from decoder.studio.setup import Setup

_UNUSED_OPTIONS = ("method", "nbest", "reject", "word_cells", "merge")
_OWN_OPTIONS = ("port", "no_browser", "save")


@click.command(cls=RememberingCommand)
@functools.partial(decoder_arguments, omit=_UNUSED_OPTIONS, needs_grammar=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65_535),
    default=0,
    metavar="N",
    help="The port on loopback.  [default: any free one]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--save",
    type=PATH,
    default=Path("recordings"),
    show_default=True,
    metavar="FOLDER",
    help="Where the page keeps recordings and profiles. It is made when the first is kept.",
)
def studio(
    make_decoder: functools.partial[Decoder], port: int, no_browser: bool, save: Path
) -> None:
    """Write a grammar in the browser, speak to it, and measure it.

    GRAMMAR need not exist yet. Without it, the shipped grammars are offered. It needs the studio
    extra, and runs until SIGTERM or Ctrl-C.

    \b
    Example:
      decoder studio builtin:coffee --no-browser
    """
    import_extra("aiohttp", "studio")
    # Late, so that --help does not wait for them.
    import asyncio

    from decoder.studio.port import run_studio

    def announce(address: str) -> None:
        print_lines(address)
        print_prompt("The studio is open at this address. Ctrl-C closes it.")
        if not no_browser:  # in a thread, since some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    asyncio.run(run_studio(_setup(make_decoder, save), port, announce))


def _setup(make_decoder: functools.partial[Decoder], folder: Path) -> Setup:
    from decoder.grammar import Grammar
    from decoder.studio import examples, grammar_file
    from decoder.studio.setup import Setup

    (grammar,), options = make_decoder.args, dict(make_decoder.keywords)
    start, sentences, home, words = map(options.pop, ("start", "sentences", "home", "words"))
    hears_free_text = options["rescore"] is not None
    setup = Setup(
        grammar=grammar,
        start=start,
        sentences=sentences,
        word_lists_for=functools.partial(with_names, words, home, hears_free_text=hears_free_text),
        options=options,
        typed={name: value for name, value in typed_options().items() if name not in _OWN_OPTIONS},
        folder=folder,
    )
    # What the page could not even show is an error now.
    if setup.own_file is not None:
        grammar_file.load(setup.own_file)
    elif grammar is not None and examples.text_of(str(grammar)) is None:
        Grammar.from_file(grammar)
    return setup
