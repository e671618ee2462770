"""The audio of one connection, which goes on through any number of utterances."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from decoder.audio.encodings import PCM16
from decoder.recognition.decoder import Decoder
from decoder.recognition.result import Result
from decoder.recognition.streaming.stream import Stream
from decoder.server.workers import Lane, Value, Workers, take_pieces

_LEAST_SECONDS = 0.06  # less audio is not worth the trip to a worker, and waits for more


class Timed(NamedTuple):
    result: Result
    offset: float  # seconds of the call before the stream from whose start the result counts


class Call:
    """A new stream is begun after each `finish`, and the clock runs on."""

    def __init__(self, workers: Workers, save: Path | None) -> None:
        self._save = save
        self._lane = Lane(workers)
        self._stream: Stream | None = None
        self._bytes_a_second = 0.0
        self._unheard = bytearray()
        self._seconds = self._offset = 0.0
        self._live_until = 0.0  # when a live speaker would have said all that was heard

    @property
    def is_open(self) -> bool:
        return self._stream is not None

    @property
    def partial(self) -> str:
        return "" if self._stream is None else self._stream.partial

    async def open(self, decoder: Decoder, sample_rate: float) -> None:
        self._bytes_a_second = sample_rate * PCM16.sample_bytes
        self._offset = self._seconds
        self._stream = await self._in_worker(lambda: Stream(decoder, sample_rate, save=self._save))

    async def hear(self, audio: bytes) -> list[Timed]:
        self._unheard += audio
        is_enough = len(self._unheard) >= _LEAST_SECONDS * self._bytes_a_second
        return await self._catch_up() if is_enough else []

    async def finish(self) -> list[Timed]:
        if self._stream is None:
            return []
        heard = await self._catch_up() + self._timed(await self._in_worker(self._stream.finish))
        self._stream = None
        return heard

    def close(self) -> None:
        """It lets go of the stream at once, since that may hold a whole decoder of its own."""
        stream, self._stream = self._stream, None
        if stream is not None:
            self._lane.close(stream.reset)

    async def _catch_up(self) -> list[Timed]:
        assert self._stream is not None
        results = []
        for piece in take_pieces(self._unheard, self._bytes_a_second):
            seconds = len(piece) / self._bytes_a_second
            self._seconds += seconds
            self._live_until = max(self._live_until, time.monotonic()) + seconds
            results += await self._in_worker(self._stream.feed, piece)
        return self._timed(results)

    def _timed(self, results: list[Result]) -> list[Timed]:
        return [Timed(result, self._offset) for result in results]

    async def _in_worker(self, function: Callable[..., Value], *arguments: object) -> Value:
        """A client that sends a file gets ahead of the clock, and gives way to live calls."""
        return await self._lane.run(self._live_until - time.monotonic(), function, *arguments)
