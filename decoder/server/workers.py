"""The threads that decode, shared so that no client holds up another.

Audio is decoded in small pieces, and after each the other clients get their turn. A spoken command
is short. A client that asks for much more at once costs the most, so it moves to a single thread
of its own kind, which gives way to the others.
"""

import asyncio
import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, TypeVar

Value = TypeVar("Value")

_PIECE_SECONDS = 0.1
_SHORT_SECONDS = 8.0  # of audio
_SHORT_THREADS = 3  # each holds a search in memory while it works
_LONG_NICENESS = 10


class Workers:
    def __init__(self) -> None:
        self._short = ThreadPoolExecutor(_SHORT_THREADS)
        self._long = ThreadPoolExecutor(1, initializer=_give_way)

    def for_demand(self, seconds: float) -> Executor:
        """It is chosen by the audio that a client wants decoded at once."""
        return self._short if seconds <= _SHORT_SECONDS else self._long


class Lane:
    """One client's way to the workers. It has one job there at a time."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._job: Future[Any] | None = None

    async def run(self, demand: float, function: Callable[..., Value], *arguments: object) -> Value:
        job = self._workers.for_demand(demand).submit(function, *arguments)
        self._job = job
        return await asyncio.wrap_future(job)

    def close(self, release: Callable[[], None]) -> None:
        """A job cannot be interrupted, so what the jobs have held is released after the last."""
        job, self._job = self._job, None
        if job is not None:
            job.add_done_callback(lambda _: release())


def take_pieces(audio: bytearray, bytes_a_second: float) -> Iterator[bytes]:
    """Empty `audio` from its start. It may grow meanwhile."""
    size = max(round(_PIECE_SECONDS * bytes_a_second), 1)
    while audio:
        piece = bytes(audio[:size])
        del audio[:size]
        yield piece


def abandon(task: asyncio.Task[None]) -> None:
    """Cancel it. Any error that it already has is of no more interest."""
    task.cancel()
    task.add_done_callback(_forget_outcome)


def _forget_outcome(task: asyncio.Task[None]) -> None:
    """Until it is asked, a cancelled task keeps its frames, and with them all that they use."""
    with contextlib.suppress(asyncio.CancelledError, Exception):
        task.result()


def _give_way() -> None:
    if sys.platform == "linux":  # elsewhere, a priority belongs to the whole process
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _LONG_NICENESS)
