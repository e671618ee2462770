"""The port at which clients of Wyoming come in, and how the server describes itself."""

import asyncio
import contextlib
import importlib.metadata
from pathlib import Path

from wyoming.info import AsrModel, AsrProgram, Attribution, Info

from decoder.recognition.decoder import Decoder
from decoder.server.address import Address
from decoder.server.clients import Clients
from decoder.server.wyoming.connection import Connection, Service
from decoder.server.wyoming.events import Channel

_PROGRAM = "cell-decoder"


async def open_server(service: Service, address: Address) -> asyncio.Server:
    clients = Clients()

    async def accept(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.closing(Channel(reader, writer)) as channel:
            await clients.attend(Connection(service, channel))

    if address.path:
        return await asyncio.start_unix_server(accept, address.path)
    return await asyncio.start_server(accept, address.host, address.port)


def info_of(decoder: Decoder, language: str) -> Info:
    attribution = Attribution(name=_PROGRAM, url="")
    version = importlib.metadata.version(_PROGRAM)
    model = AsrModel(
        name=Path(decoder.grammar.source).name,
        attribution=attribution,
        installed=True,
        description="The sentences of one grammar",
        version=version,
        languages=[language],
    )
    program = AsrProgram(
        name=_PROGRAM,
        attribution=attribution,
        installed=True,
        description="A speech decoder for grammars",
        version=version,
        models=[model],
        supports_transcript_streaming=True,
    )
    return Info(asr=[program])
