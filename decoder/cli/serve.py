"""`decoder serve`: speech to text over the protocol of Wyoming or of Vosk."""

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
from decoder.limits import MAX_SAMPLE_RATE, MIN_SAMPLE_RATE
from decoder.server.home import is_address
from decoder.support.extras import import_extra

if TYPE_CHECKING:
    from decoder import Decoder
    from decoder.server.listener import Opener

_REHEARSAL = "builtin:home.flac"
_VOSK_RATE = 8_000  # Hz; Asterisk names no rate, and counts on this one
# A thread that comes back from a kernel waits so long for Python, while another builds a list.
_SWITCH_SECONDS = 0.0005
# A client's phrase list replaces the grammar, and so these options do not apply to it.
_OF_THE_GRAMMAR = ("start", "sentences", "home", "words", "constraints", "spot")


@click.command()
@decoder_arguments
@click.option(
    "--uri",
    default="tcp://127.0.0.1:10300",
    show_default=True,
    help="Where to listen: tcp://HOST:PORT or unix://PATH for Wyoming, and ws://HOST:PORT for "
    "Vosk's protocol. Neither has authentication.",
)
@click.option(
    "--language", metavar="CODE", help="What to tell clients of Wyoming.  [default: the model's]"
)
@click.option(
    "--fallback",
    is_flag=True,
    help="Give clients of Wyoming Whisper's free transcript of speech that the grammar rejects. "
    "Needs --rescore.",
)
@click.option(
    "--rate",
    type=click.IntRange(MIN_SAMPLE_RATE, MAX_SAMPLE_RATE),
    metavar="HZ",
    help=f"The rate of a WebSocket client that names none.  [default: {_VOSK_RATE}]",
)
@click.option(
    "--allow-origin",
    "pages",
    multiple=True,
    metavar="ORIGIN",
    help="Let web pages from there, such as http://localhost:8000, use the WebSocket. "
    "May be repeated.",
)
@save_option
def serve(
    make_decoder: functools.partial[Decoder],
    uri: str,
    language: str | None,
    fallback: bool,
    rate: int | None,
    pages: tuple[str, ...],
    save: Path | None,
) -> None:
    """Serve speech to text to Home Assistant, or to any client of Wyoming or of Vosk.

    It needs the server extra, and runs until SIGTERM or Ctrl-C. With an address as --home, it
    follows the names as they change.

    \b
    Example:
      decoder serve builtin:home-assistant/en --home builtin:home.json
    """
    # Late, so that --help does not wait for asyncio.
    import asyncio

    from decoder.server.address import WEBSOCKET, address_of
    from decoder.server.listener import listen

    address = address_of(uri)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # until the server takes over
    if address.scheme == WEBSOCKET:
        if language or fallback:
            raise click.UsageError("--language and --fallback are for Wyoming, and not for ws://.")
        opener = _for_vosk(make_decoder, rate or _VOSK_RATE, pages, save)
    else:
        if rate or pages:
            raise click.UsageError("--rate and --allow-origin need --uri ws://HOST:PORT.")
        opener = _for_wyoming(make_decoder, language, fallback, save)
    gc.freeze()  # or each full collection would walk the whole grammar, and delay an answer
    logger = logging.getLogger("decoder")
    asyncio.run(listen(opener, address, "--uri", lambda at: logger.info(f"Listening on {at}")))
    logging.shutdown()
    os._exit(0)  # a kernel cannot be interrupted, and nobody is left to take its result


def _for_wyoming(
    make_decoder: functools.partial[Decoder],
    language: str | None,
    fallback: bool,
    save: Path | None,
) -> Opener:
    rescore = make_decoder.keywords["rescore"]
    if fallback and rescore is None:
        raise click.UsageError("--fallback needs Whisper. Add --rescore openai/whisper-base.")
    import_extra("wyoming", "server")
    from decoder.networks.whisper.loading import load_whisper
    from decoder.recognition.archive import Archive
    from decoder.server.wyoming.connection import Service
    from decoder.server.wyoming.port import info_of, open_server

    archive = None if save is None else Archive(save)
    decoder = _ready_decoder(make_decoder)
    language = language or decoder.engine.vocabulary.language.code
    if language is None:
        raise click.UsageError("The model's language is not known. Add --language CODE.")
    service = Service(
        decoder=decoder,
        language=language,
        info=info_of(decoder, language),
        archive=archive,
        fallback=load_whisper(rescore) if fallback else None,
    )
    return functools.partial(open_server, service)


def _for_vosk(
    make_decoder: functools.partial[Decoder], rate: int, pages: tuple[str, ...], save: Path | None
) -> Opener:
    import_extra("websockets", "server")
    from decoder import Decoder
    from decoder.server.origins import origin_of
    from decoder.server.websocket.connection import Service
    from decoder.server.websocket.phrases import PhraseDecoders
    from decoder.server.websocket.port import open_server

    origins = frozenset(map(origin_of, pages))
    decoder = _ready_decoder(make_decoder)
    decoder.stream(rate, save=save)  # what every client would be refused for is said now
    options = {
        name: value for name, value in make_decoder.keywords.items() if name not in _OF_THE_GRAMMAR
    }
    sys.setswitchinterval(_SWITCH_SECONDS)
    model = decoder.engine.model
    options["model"] = options["model"] or model.name  # the grammar may choose it
    service = Service(
        decoder=decoder,
        phrase_decoders=PhraseDecoders(functools.partial(Decoder, **options), model),
        sample_rate=rate,
        origins=origins,
        save=save,
    )
    return functools.partial(open_server, service)


def _ready_decoder(make_decoder: functools.partial[Decoder]) -> Decoder:
    from decoder.server.following import HomeFollower

    home, rescore = make_decoder.keywords["home"], make_decoder.keywords["rescore"]
    with repeats_hidden():
        if home is not None and is_address(home):
            decoder = make_decoder(home=None, is_followed=True)
            HomeFollower(decoder, home, hears_free_text=rescore is not None).start()
        else:
            decoder = make_decoder()
    decoder.decode(_REHEARSAL)  # it learns the first steps of the parser
    return decoder
