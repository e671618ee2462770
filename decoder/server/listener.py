"""Accepting connections until the process is told to stop."""

import asyncio
import contextlib
import importlib.metadata
import logging
import os
import signal
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from wyoming.error import Error
from wyoming.info import AsrModel, AsrProgram, Attribution, Info

from decoder.errors import DecoderError, OptionError
from decoder.limits import MAX_CONNECTIONS
from decoder.networks.sequence import SequenceModel
from decoder.recognition.archive import Archive
from decoder.recognition.decoder import Decoder
from decoder.server.connection import Connection, Service
from decoder.server.events import Channel
from decoder.server.workers import Workers

_PROGRAM = "cell-decoder"
_IDLE_SECONDS = 1  # a client that has been silent for so long gives up its place to a new one


class Address(NamedTuple):
    host: str | None  # None for a Unix socket
    port: int
    path: str


def address_of(uri: str) -> Address:
    with contextlib.suppress(ValueError):
        parts = urlsplit(uri)
        if parts.scheme == "tcp" and parts.hostname and parts.port is not None:
            return Address(parts.hostname, parts.port, "")
        if parts.scheme == "unix" and parts.netloc + parts.path:
            if hasattr(asyncio, "start_unix_server"):
                return Address(None, 0, parts.netloc + parts.path)
            raise DecoderError(
                f"{uri}: this system has no Unix sockets. Use tcp://127.0.0.1:10300."
            )
    raise OptionError(f"{uri!r} is no address. Write tcp://127.0.0.1:10300 or unix:///a/path.")


def serve(
    decoder: Decoder,
    language: str,
    address: Address,
    archive: Archive | None,
    fallback: SequenceModel | None,
) -> None:
    """Until SIGTERM or Ctrl-C. It does not wait for a thread that is in the middle of a decode."""
    service = Service(
        decoder=decoder,
        language=language,
        info=_info(decoder, language),
        archive=archive,
        fallback=fallback,
        workers=Workers(),
    )
    asyncio.run(_Listener(service).run(address))


class _Listener:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._tasks: dict[Channel, asyncio.Task[None]] = {}

    async def run(self, address: Address) -> None:
        stopped = asyncio.Event()
        with contextlib.suppress(NotImplementedError):  # Windows has no such handlers
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stopped.set)
        server = await self._open(address)
        try:
            await stopped.wait()
        finally:
            server.close()  # and asyncio.run cancels the connections
            if address.host is None:
                Path(address.path).unlink(missing_ok=True)

    async def _open(self, address: Address) -> asyncio.Server:
        try:
            if address.host is None:
                server = await asyncio.start_unix_server(self._accept, address.path)
                uri = f"unix://{address.path}"
            else:
                server = await asyncio.start_server(self._accept, address.host, address.port)
                uri = f"tcp://{address.host}:{server.sockets[0].getsockname()[1]}"
        except OSError as cause:
            place = address.path or f"{address.host}:{address.port}"
            reason = os.strerror(cause.errno) if cause.errno and cause.errno > 0 else cause
            raise DecoderError(f"{place}: {reason}. Choose another --uri.") from None
        logging.getLogger("decoder").info(f"Listening on {uri}")
        return server

    async def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        channel = Channel(reader, writer)
        with contextlib.closing(channel), contextlib.suppress(asyncio.CancelledError):
            if not self._make_room():
                await channel.send_last(Error(f"There are {MAX_CONNECTIONS} clients already."))
                return
            self._tasks[channel] = asyncio.create_task(Connection(self._service, channel).run())
            try:
                await self._tasks[channel]
            finally:
                self._tasks.pop(channel, None)

    def _make_room(self) -> bool:
        if len(self._tasks) >= MAX_CONNECTIONS:
            idlest = max(self._tasks, key=lambda channel: channel.silent_seconds)
            if idlest.silent_seconds >= _IDLE_SECONDS:
                self._tasks.pop(idlest).cancel()
        return len(self._tasks) < MAX_CONNECTIONS


def _info(decoder: Decoder, language: str) -> Info:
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
