"""A pool of processes that outlives the death of any of them.

The standard library's pool fails every task, and refuses new ones, once one process has died.
"""

import contextlib
import functools
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from multiprocessing.connection import Connection, wait
from queue import SimpleQueue
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from decoder.batch.ordered import WorkerLostError

Value = TypeVar("Value")

_ATTEMPTS = 3  # a task that outlasts this many workers is taken to be what kills them
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class ProcessPool(Executor):
    """Runs each task in one of `size` processes, which start with the first task.

    Shutting down abandons the tasks that have not finished.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._threads = ThreadPoolExecutor(size)  # each waits for one process
        self._workers: list[_Worker] = []
        self._idle: SimpleQueue[_Worker] = SimpleQueue()
        self._changing = threading.Lock()
        self._closed = False

    def submit(self, fn: Callable[..., Value], /, *args: Any, **kwargs: Any) -> Future[Value]:
        if not self._workers:
            for _ in range(self._size):
                self._idle.put(self._start_worker())
        return self._threads.submit(self._run, functools.partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._changing:
            self._closed = True
            for worker in self._workers:
                worker.stop()
        self._threads.shutdown(wait, cancel_futures=True)

    def _run(self, task: Callable[[], Value]) -> Value:
        worker = self._idle.get()
        try:
            for _ in range(_ATTEMPTS):
                with contextlib.suppress(WorkerLostError):
                    return worker.run(task)
                worker = self._replace(worker)
            raise WorkerLostError
        finally:
            self._idle.put(worker)

    def _replace(self, worker: "_Worker") -> "_Worker":
        with self._changing:
            if self._closed:
                raise WorkerLostError
            worker.stop()
            replacement = self._start_worker()
            self._workers.remove(worker)
            return replacement

    def _start_worker(self) -> "_Worker":
        worker = _Worker()
        self._workers.append(worker)
        return worker


class _Worker:
    """A process with a pipe of its own, so that its death leaves no shared lock held."""

    def __init__(self) -> None:
        context: Any = multiprocessing.get_context("fork" if _can_fork() else "spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()

    def run(self, task: Callable[[], Value]) -> Value:
        value: Value
        try:
            self._pipe.send(task)
            value, error = self._pipe.recv()
        except (EOFError, OSError) as cause:
            raise WorkerLostError from cause
        if error is not None:
            raise error
        return value

    def stop(self) -> None:
        self._process.kill()
        self._process.join()


def _can_fork() -> bool:
    """A fork inherits what is loaded, but also the locks of other threads, such as torch's."""
    return sys.platform == "linux" and threading.active_count() == 1 and "torch" not in sys.modules


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    threadpool_limits(1)  # for the libraries that are loaded already
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))  # and for the others
    parent = multiprocessing.parent_process()
    assert parent is not None
    with contextlib.suppress(EOFError, OSError):  # the parent was killed
        while parent.sentinel not in wait([pipe, parent.sentinel]):
            pipe.send(_attempt(pipe.recv()))


def _attempt(task: Callable[[], Value]) -> tuple[Value | None, Exception | None]:
    try:
        return task(), None
    except Exception as error:
        error.add_note(traceback.format_exc())  # pickling drops the traceback
        return None, error
