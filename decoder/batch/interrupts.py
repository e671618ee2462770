"""Keeping Ctrl-C out of code that takes a lock which other threads need."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def interrupt_deferred() -> Iterator[None]:
    """Act on Ctrl-C only when the block has ended, unless it is pressed a second time.

    Futures and executors take their locks in Python code, so a KeyboardInterrupt there can leave
    one held. A thread of the executor then blocks on it, and Python joins that thread at exit.
    """
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield  # no signal raises an exception here
        return
    owner = os.getpid()
    deferred: list[FrameType | None] = []

    def defer(number: int, frame: FrameType | None) -> None:
        # A worker that is forked in the block inherits this handler, and never leaves the block.
        if deferred or os.getpid() != owner:
            deferred.clear()
            handler(number, frame)
        else:
            deferred.append(frame)

    try:
        signal.signal(signal.SIGINT, defer)
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if deferred:
            handler(signal.SIGINT, deferred.pop())
