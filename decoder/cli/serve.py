"""`decoder serve`: speech to text over the Wyoming protocol."""

from __future__ import annotations

import functools
import gc
import logging
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from decoder.batch.notices import repeats_hidden
from decoder.cli.options import decoder_arguments, save_option
from decoder.server.home import is_address
from decoder.support.extras import import_extra

if TYPE_CHECKING:
    from decoder import Decoder

_REHEARSAL = "builtin:home.flac"


@click.command()
@decoder_arguments
@click.option(
    "--uri",
    default="tcp://127.0.0.1:10300",
    show_default=True,
    help="Where to listen, as tcp://HOST:PORT or unix://PATH. Wyoming has no authentication.",
)
@click.option("--language", metavar="CODE", help="What to tell clients.  [default: the model's]")
@click.option(
    "--fallback",
    is_flag=True,
    help="Answer speech that the grammar rejects with Whisper's free transcript. Needs --rescore.",
)
@save_option
def serve(
    make_decoder: functools.partial[Decoder],
    uri: str,
    language: str | None,
    fallback: bool,
    save: Path | None,
) -> None:
    """Serve speech to text to Home Assistant, or any client of Wyoming.

    It needs the server extra, and runs until SIGTERM or Ctrl-C. With an address as --home, it
    follows the names as they change.

    \b
    Example:
      decoder serve builtin:home-assistant/en --home builtin:home.json
    """
    rescore = make_decoder.keywords["rescore"]
    if fallback and rescore is None:
        raise click.UsageError("--fallback needs Whisper. Add --rescore openai/whisper-base.")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # until the server takes over
    import_extra("wyoming", "server")
    from decoder.networks.whisper.loading import load_whisper
    from decoder.recognition.archive import Archive
    from decoder.recognition.recogniser import recogniser_of
    from decoder.server import listener
    from decoder.server.following import HomeFollower

    address = listener.address_of(uri)
    archive = None if save is None else Archive(save)
    home = make_decoder.keywords["home"]
    with repeats_hidden():
        if home is not None and is_address(home):
            decoder = make_decoder(home=None, is_followed=True)
            HomeFollower(decoder, home, hears_free_text=rescore is not None).start()
        else:
            decoder = make_decoder()
    language = language or recogniser_of(decoder).vocabulary.language
    if language is None:
        raise click.UsageError("The model's language is not known. Add --language CODE.")
    decoder.decode(_REHEARSAL)  # it learns the first steps of the parser
    gc.freeze()  # or each full collection would walk the whole grammar, and delay an answer
    listener.serve(decoder, language, address, archive, load_whisper(rescore) if fallback else None)
    logging.shutdown()
    os._exit(0)  # a kernel cannot be interrupted, and nobody is left to take its result
