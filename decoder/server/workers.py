"""The threads that decode, shared so that no client holds up another.

A spoken command is short. A request that has lasted longer is seldom one, and costs the most, so
it moves to a single thread of its own kind, which gives way to the others.
"""

import contextlib
import os
import sys
import threading
from concurrent.futures import Executor, ThreadPoolExecutor

_SHORT_SECONDS = 8.0  # of audio
_SHORT_THREADS = 3  # each holds a search in memory while it works
_LONG_NICENESS = 10


class Workers:
    def __init__(self) -> None:
        self._short = ThreadPoolExecutor(_SHORT_THREADS)
        self._long = ThreadPoolExecutor(1, initializer=_give_way)

    def for_request(self, seconds: float) -> Executor:
        """By the audio that it has sent so far."""
        return self._short if seconds <= _SHORT_SECONDS else self._long


def _give_way() -> None:
    if sys.platform == "linux":  # elsewhere, a priority belongs to the whole process
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _LONG_NICENESS)
