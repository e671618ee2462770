"""The audio that a client has sent, and the task that decodes it while more is read.

Reading goes on meanwhile, so the server knows when the client really began to wait.
"""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from wyoming.audio import AudioChunk

from decoder.limits import MAX_EVENT_BYTES
from decoder.recognition.recogniser import Recogniser
from decoder.server.pcm import Pcm
from decoder.server.request import Request
from decoder.server.workers import Workers

Value = TypeVar("Value")

_PIECE_SECONDS = 0.1  # after each, other requests get their turn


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
        self._workers = workers
        self._on_partial = on_partial
        self._partial = ""
        self._unheard = bytearray()
        self._task: asyncio.Task[None] | None = None
        self._job: Future[Any] | None = None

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
        job = self._workers.for_request(self.pcm.seconds).submit(function, *arguments)
        self._job = job
        return await asyncio.wrap_future(job)

    def close(self) -> None:
        if self._task is not None:
            self._task.cancel()
            self._task.add_done_callback(lambda task: task.cancelled() or task.exception())
        if self._job is not None:
            self._job.add_done_callback(lambda _: self.request.close())

    async def _decode(self) -> None:
        size = max(round(_PIECE_SECONDS * self.pcm.bytes_a_second), 1)
        while self._unheard:
            piece = bytes(self._unheard[:size])
            del self._unheard[:size]
            partial = await self.in_worker(self.request.feed, piece)
            if partial != self._partial:
                self._partial = partial
                await self._on_partial(partial)
