"""The time and memory of one `decoder decode`, from the start of Python to its exit."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from attrs import frozen

ROOT = Path(__file__).resolve().parents[2]

DECODE = [sys.executable, "-m", "decoder", "decode"]
COMMAND = [*DECODE, "grammars/coffee.lark", "examples/audio/order.flac"]
_RUNS = 5
_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes


@frozen
class ProcessCost:
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float

    def __str__(self) -> str:
        return f"{self.wall_seconds:.2f} s, {self.peak_megabytes:.0f} MB"


def measure_one_order(*options: str) -> ProcessCost:
    return measure_when_warm([*COMMAND, *options])


def measure_when_warm(command: list[str]) -> ProcessCost:
    """The median time and the highest peak of a few runs, with the kernels already cached.

    Call this while the calling process is small: Linux starts a child's peak at its parent's.
    """
    measure_command(command)
    costs = [measure_command(command) for _ in range(_RUNS)]
    return ProcessCost(
        wall_seconds=statistics.median(cost.wall_seconds for cost in costs),
        cpu_seconds=statistics.median(cost.cpu_seconds for cost in costs),
        peak_megabytes=max(cost.peak_megabytes for cost in costs),
    )


def measure_command(command: list[str]) -> ProcessCost:
    started = time.perf_counter()
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    wall_seconds = time.perf_counter() - started
    if status != 0:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    cpu_seconds = usage.ru_utime + usage.ru_stime
    return ProcessCost(wall_seconds, cpu_seconds, usage.ru_maxrss * _MAXRSS_UNIT / 1e6)


if __name__ == "__main__":
    print(measure_one_order())
