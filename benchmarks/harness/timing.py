"""The CPU time of a call."""

import time
from collections.abc import Callable


def cpu_seconds(function: Callable[[], object], repeats: int = 1) -> float:
    started = time.process_time()
    for _ in range(repeats):
        function()
    return time.process_time() - started
