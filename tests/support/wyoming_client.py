"""A `decoder serve` process, and requests to it by the wyoming package's own client."""

import asyncio
import contextlib
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

from wyoming.asr import Transcribe, Transcript, TranscriptChunk
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncClient
from wyoming.error import Error
from wyoming.info import Describe, Info

_CHUNK_SECONDS = 0.02
_PATIENCE = 180  # seconds; enough to compile the kernels on a busy machine


class Server:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.process = process
        self.log: list[str] = []
        self._unread: queue.SimpleQueue[str] = queue.SimpleQueue()
        threading.Thread(target=self._read_log, daemon=True).start()
        self.uri = self.wait_for("Listening on ").split()[-1]

    def wait_for(self, text: str) -> str:
        """The next line of the log that holds it."""
        while text not in (line := self._unread.get(timeout=_PATIENCE)):
            if not line:
                raise RuntimeError("The server has ended:\n" + "".join(self.log))
        return line

    def _read_log(self) -> None:
        for line in self.process.stderr or ():
            self.log.append(line)
            self._unread.put(line)
        self._unread.put("")


class Answer(NamedTuple):
    text: str
    partials: list[str]
    seconds: float  # from the end of the audio


@contextlib.contextmanager
def serving(*arguments: object) -> Iterator[Server]:
    command = [sys.executable, "-m", "decoder", "serve", "--uri", "tcp://127.0.0.1:0", *arguments]
    process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, text=True)
    try:
        yield Server(process)
    finally:
        process.terminate()
        process.wait(_PATIENCE)


async def describe(uri: str) -> Info:
    async with AsyncClient.from_uri(uri) as client:
        await client.write_event(Describe().event())
        return Info.from_event(await client.read_event())


async def transcribe(
    uri: str,
    audio: bytes,
    *,
    rate: int = 16_000,
    width: int = 2,
    channels: int = 1,
    in_real_time: bool = False,
) -> Answer:
    """An error of the server is raised as a ValueError."""
    size = round(rate * _CHUNK_SECONDS) * width * channels
    async with AsyncClient.from_uri(uri) as client:
        await client.write_event(Transcribe().event())
        await client.write_event(AudioStart(rate, width, channels).event())
        started = time.monotonic()
        for number, start in enumerate(range(0, len(audio), size), start=1):
            if in_real_time:
                await asyncio.sleep(started + number * _CHUNK_SECONDS - time.monotonic())
            chunk = AudioChunk(rate, width, channels, audio[start : start + size])
            await client.write_event(chunk.event())
        await client.write_event(AudioStop().event())
        stopped, partials = time.monotonic(), []
        while not Transcript.is_type((event := await client.read_event()).type):
            if Error.is_type(event.type):
                raise ValueError(Error.from_event(event).text)
            if TranscriptChunk.is_type(event.type):
                partials.append(TranscriptChunk.from_event(event).text)
        return Answer(Transcript.from_event(event).text, partials, time.monotonic() - stopped)


async def send_bytes(uri: str, data: bytes) -> bytes:
    """All that the server says before it hangs up."""
    host, port = uri.removeprefix("tcp://").split(":")
    reader, writer = await asyncio.open_connection(host, port)
    with contextlib.closing(writer):
        writer.write(data)
        return await reader.read()
