"""A process that does jobs one at a time. A thread could not be stopped in the middle of one."""

import asyncio
import contextlib
import importlib
import multiprocessing
import signal
from collections.abc import AsyncGenerator, Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from decoder.errors import DecoderError
from decoder.studio.fields import Fields
from decoder.studio.progress import Event, Progress
from decoder.studio.setup import Setup
from decoder.studio.workbench import Workbench
from decoder.support.garbage import collect_seldom

_GRACE_SECONDS = 1.5  # for an unwanted job to end by itself, which spares starting a new process
_LOST = "The decoder's process ended in the middle of this. Memory may have run out."


class Worker:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._turn = asyncio.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None

    async def run(self, job: str, fields: Fields) -> AsyncGenerator[Event, None]:
        """Yield the progress of a job, and last its result or error. To stop early cancels it.

        `job` names a module of `jobs/` and a function there, as in `parsing.parse`.
        """
        loop = asyncio.get_running_loop()
        events: asyncio.Queue[Event] = asyncio.Queue()

        def deliver(event: Event) -> None:
            loop.call_soon_threadsafe(events.put_nowait, event)

        await self._turn.acquire()
        exchange = loop.run_in_executor(None, self._exchange, job, fields, deliver)
        exchange.add_done_callback(lambda _: self._turn.release())
        try:
            while "progress" in (event := await events.get()):
                yield event
            yield event
        finally:
            ending = loop.call_later(_GRACE_SECONDS, self.stop)
            exchange.add_done_callback(lambda _: ending.cancel())

    def stop(self) -> None:
        """The next job starts a new process."""
        if (running := self._running) is not None:
            running[0].kill()

    def _exchange(self, job: str, fields: Fields, deliver: Callable[[Event], None]) -> None:
        try:
            pipe = self._pipe()
            pipe.send((job, fields))
            while "progress" in (event := pipe.recv()):
                deliver(event)
        except (EOFError, OSError):
            self._forget_process()
            event = {"error": _LOST}
        deliver(event)

    def _pipe(self) -> Connection:
        if self._running is not None and not self._running[0].is_alive():
            self._forget_process()
        if self._running is None:
            context = multiprocessing.get_context("spawn")  # a fork would inherit held locks
            pipe, far_end = context.Pipe()
            process = context.Process(target=_work, args=(far_end, self._setup), daemon=True)
            with contextlib.closing(far_end):
                process.start()
            self._running = process, pipe
        return self._running[1]

    def _forget_process(self) -> None:
        if self._running is not None:
            process, pipe = self._running
            process.kill()
            process.join()
            pipe.close()
        self._running = None


def _work(pipe: Connection, setup: Setup) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server to act on
    collect_seldom()
    bench = Workbench(setup, Progress(pipe.send))
    bench.progress.take_over()
    with contextlib.suppress(EOFError, OSError):  # the server has gone
        while True:
            pipe.send(_outcome(bench, *pipe.recv()))


def _outcome(bench: Workbench, job: str, fields: Fields) -> Event:
    bench.progress.warnings.clear()
    module, function = job.split(".")
    try:
        do_job = getattr(importlib.import_module(f"decoder.studio.jobs.{module}"), function)
        return {"result": do_job(bench, fields)}
    except (DecoderError, OSError) as error:
        return {"error": str(error)}
    except Exception as error:  # the page must hear of it, and the next job may well succeed
        return {"error": f"This is a bug in the decoder: {error!r}"}
