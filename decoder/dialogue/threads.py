"""The threads that work for `alisten`. Each process has its own, as a fork copies none."""

import contextvars
import functools
import os
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Value = TypeVar("Value")
_Inbox = queue.SimpleQueue[Callable[[], None]]


def computed(work: Callable[[], Value]) -> Future[Value]:
    """The work runs on one thread for all conversations. With more, the event loop would queue for
    the GIL.
    """
    return _worker(os.getpid()).submit(work)


def waited_for(wait: Callable[[], Value]) -> Future[Value]:
    """On a thread to itself, since it may block for ever. It cannot be cancelled.

    An executor would not do: it has only so many threads, and they hold up the program's exit.
    """
    future: Future[Value] = Future()
    future.set_running_or_notify_cancel()
    context = contextvars.copy_context()
    idle = _idle_waiters(os.getpid())
    try:
        inbox = idle.pop()
    except IndexError:
        inbox = _new_waiter()

    def job() -> None:
        try:
            future.set_result(context.run(wait))
        except BaseException as error:
            future.set_exception(error)
        idle.append(inbox)

    inbox.put(job)
    return future


def _new_waiter() -> _Inbox:
    inbox = _Inbox()

    def serve() -> None:
        while True:
            inbox.get()()

    threading.Thread(target=serve, name="decoder-source", daemon=True).start()
    return inbox


@functools.cache
def _worker(_process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(max_workers=1, thread_name_prefix="decoder")


@functools.cache
def _idle_waiters(_process: int) -> list[_Inbox]:
    return []
