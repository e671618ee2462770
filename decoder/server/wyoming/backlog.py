"""The audio that a client has sent, and the task that decodes it while more is read.

Reading goes on meanwhile, so the server knows when the client really began to wait.
"""

import asyncio
from collections.abc import Awaitable, Callable

from wyoming.audio import AudioChunk

from decoder.limits import MAX_EVENT_BYTES
from decoder.recognition.recogniser import Recogniser
from decoder.server.workers import Lane, Value, Workers, abandon, take_pieces
from decoder.server.wyoming.pcm import Pcm
from decoder.server.wyoming.request import Request


class Backlog:
    def __init__(
        self,
        recogniser: Recogniser,
        first: AudioChunk,
        workers: Workers,
        on_partial: Callable[[str], Awaitable[None]],
    ) -> None:
        self.pcm = Pcm(first)
        self.request = Request(recogniser, self.pcm)
        self._lane = Lane(workers)
        self._on_partial = on_partial
        self._partial = ""
        self._unheard = bytearray()
        self._task: asyncio.Task[None] | None = None

    @property
    def is_full(self) -> bool:
        return len(self._unheard) > MAX_EVENT_BYTES

    def add(self, chunk: AudioChunk) -> None:
        self.pcm.admit(chunk)
        self._unheard += chunk.audio
        if self._task is not None and self._task.done():
            self._task.result()  # which raises what went wrong in it
            self._task = None
        self._task = self._task or asyncio.create_task(self._decode())

    async def catch_up(self) -> None:
        if self._task is not None:
            await self._task

    async def in_worker(self, function: Callable[..., Value], *arguments: object) -> Value:
        return await self._lane.run(self.pcm.seconds, function, *arguments)

    def close(self) -> None:
        if self._task is not None:
            abandon(self._task)
        self._lane.close(self.request.close)

    async def _decode(self) -> None:
        for piece in take_pieces(self._unheard, self.pcm.bytes_a_second):
            partial = await self.in_worker(self.request.feed, piece)
            if partial != self._partial:
                self._partial = partial
                await self._on_partial(partial)
