"""Ctrl-C never keeps a program from ending, whichever lock is held when it arrives."""

import signal
import subprocess
import sys

import pytest

from decoder.batch.interrupts import interrupt_deferred

LOCK_LEFT_HELD = """
import time
from decoder.batch.processes import ProcessPool

with ProcessPool(1) as pool:
    futures = [pool.submit(time.sleep, 20) for _ in range(2)]
    while not futures[0].running():
        time.sleep(0.01)
    for future in futures:
        future._condition.acquire()  # as an interrupted `concurrent.futures.wait` leaves it
"""

POOL_LEFT_OPEN = """
import time
from decoder.batch.processes import ProcessPool

future = ProcessPool(1).submit(time.sleep, 60)
while not future.running():
    time.sleep(0.01)
"""

# Ctrl-C arrives just after the main thread has taken the lock of a future: in the first batch
# the first time that it does so, in the second batch the second time, and so on.
INTERRUPTED_AT_EVERY_LOCK = """
import itertools, signal, threading, time
from concurrent.futures import Future, ThreadPoolExecutor
from decoder.batch.ordered import OrderedMap

class Tripwire(threading.Condition):
    def __init__(self):
        super().__init__()
        self.take, self.acquire = self.acquire, self.__enter__

    def __enter__(self):
        self.take()
        if threading.current_thread() is threading.main_thread() and next(taken) == fatal:
            signal.raise_signal(signal.SIGINT)

def wired(future, plain=Future.__init__):
    plain(future)
    future._condition = Tripwire()

Future.__init__ = wired
signal.signal(signal.SIGINT, signal.default_int_handler)
for fatal in itertools.count():
    taken = itertools.count()
    try:
        with ThreadPoolExecutor(1) as pool:
            values = iter(OrderedMap(lambda: time.sleep, [0.02] * 4, pool, 3, if_lost=None))
            next(values), next(values)
            values.close()
    except KeyboardInterrupt:
        continue
    assert next(taken) <= fatal, "an interrupt was lost"
    assert fatal > 0
    break
"""


@pytest.mark.parametrize(
    "program",
    [
        pytest.param(LOCK_LEFT_HELD, id="a lock is left held"),
        pytest.param(POOL_LEFT_OPEN, id="the pool is left open"),
        pytest.param(INTERRUPTED_AT_EVERY_LOCK, id="the caller's threads"),
    ],
)
def test_the_program_ends_quietly(program):
    command = [sys.executable, "-c", program]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=30, check=False)
    assert (ended.returncode, ended.stderr) == (0, "")


@pytest.mark.parametrize(("presses", "events"), [(1, ["end", "ctrl-c"]), (2, ["ctrl-c", "end"])])
def test_ctrl_c_waits_for_the_block_unless_it_is_pressed_again(presses, events):
    seen = []
    previous = signal.signal(signal.SIGINT, lambda *_: seen.append("ctrl-c"))
    try:
        with interrupt_deferred():
            for _ in range(presses):
                signal.raise_signal(signal.SIGINT)
            seen.append("end")
    finally:
        signal.signal(signal.SIGINT, previous)
    assert seen == events
