"""A pool of processes that outlives the death of any of them.

The standard library's pool fails every task, and refuses new ones, once one process has died.
"""

import atexit
import contextlib
import functools
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Executor, Future
from multiprocessing.connection import Connection, wait
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import threadpool_limits

from decoder.batch.ordered import WorkerLostError

Value = TypeVar("Value")

_ATTEMPTS = 3  # a task that outlasts this many workers is taken to be what kills them
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class _Job(NamedTuple):
    task: Callable[[], Any]
    future: Future[Any]


class ProcessPool(Executor):
    """Runs each task in one of `size` processes, which start with the first task.

    Shutting down abandons the tasks that have not finished. It waits for the processes, but never
    for the threads that tend them: Ctrl-C may have left the caller holding the lock of a future
    that one of them needs. They are daemon threads, so that Python does not join them either.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._workers: list[_Worker] = []
        self._jobs: SimpleQueue[_Job | None] = SimpleQueue()  # None ends a thread
        self._changing = threading.Lock()  # never held while a future is touched
        self._closed = False

    def submit(self, fn: Callable[..., Value], /, *args: Any, **kwargs: Any) -> Future[Value]:
        future: Future[Value] = Future()
        with self._changing:
            if self._closed:
                raise RuntimeError("This pool has been shut down, so it takes no more tasks.")
            if not self._workers:
                self._start()
            self._jobs.put(_Job(task=functools.partial(fn, *args, **kwargs), future=future))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._changing:
            self._closed = True
            for worker in self._workers:
                worker.stop()
                self._jobs.put(None)
        atexit.unregister(self.shutdown)

    def _start(self) -> None:
        # A pool left open would replace the workers that multiprocessing ends at exit.
        atexit.register(self.shutdown)
        # All processes come first, because they can be forked only while there is one thread.
        for _ in range(self._size):
            self._workers.append(_Worker())
        for place in range(self._size):
            threading.Thread(target=self._tend, args=(place,), daemon=True).start()

    def _tend(self, place: int) -> None:
        """Hand jobs to the worker at this place, and settle their futures."""
        while (job := self._jobs.get()) is not None:
            if self._closed:
                job.future.cancel()
            if not job.future.set_running_or_notify_cancel():
                continue
            try:
                value = self._run(job.task, place)
            except BaseException as error:  # whoever waits for the future must hear of it
                job.future.set_exception(error)
            else:
                job.future.set_result(value)

    def _run(self, task: Callable[[], Value], place: int) -> Value:
        for _ in range(_ATTEMPTS):
            with contextlib.suppress(WorkerLostError):
                return self._workers[place].run(task)
            self._replace(place)
        raise WorkerLostError

    def _replace(self, place: int) -> None:
        with self._changing:
            if self._closed:
                raise WorkerLostError
            self._workers[place].stop()
            self._workers[place] = _Worker()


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
