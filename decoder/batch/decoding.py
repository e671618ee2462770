"""Decoding many recordings: one outcome each, in input order, whatever goes wrong with one."""

from __future__ import annotations

import functools
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, TypeVar

from attrs import frozen

import decoder
from decoder.batch.ordered import Loader, OrderedMap
from decoder.errors import AudioError, OptionError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from decoder import Decoder, Result

# A batch is given the means to build its decoder, which can be sent to another process.
DecoderFactory = Callable[[], "Decoder"]

Item = TypeVar("Item")

DEFAULT_MAX_PENDING = 64
PENDING_PER_WORKER = 8  # keeps the others busy while one works on a long recording


class Workers(TypedDict, total=False):
    """The keywords of `decode_batch` that say where it runs."""

    executor: Executor | None
    max_pending: int


@frozen
class Outcome:
    """What became of one recording of a batch."""

    audio: Path
    result: Result
    cpu_seconds: float

    @property
    def failed(self) -> bool:
        """Whether the recording could not be used. Hearing no sentence is not a failure."""
        return self.result.error is not None


def decode_batch(
    make_decoder: DecoderFactory,
    recordings: Iterable[str | os.PathLike[str]],
    *,
    executor: Executor | None = None,
    max_pending: int = DEFAULT_MAX_PENDING,
) -> Iterator[Outcome]:
    """Decode files, and give exactly one `Outcome` for each, in input order.

    A file that cannot be used gives a result with the status `error`. Any other error, such as
    a bad grammar, is raised and ends the batch.

    Args:
        make_decoder: Builds the decoder, as `functools.partial(Decoder, "coffee.lark")` does. It
            is called once in each process, so the executor must be able to send it there.
        recordings: Audio files. They are taken as they are needed, so there may be any number.
        executor: Any `concurrent.futures` executor, which is left open. By default the files are
            decoded in the calling thread.
        max_pending: How many files the executor may be ahead of the caller. It bounds memory,
            and should be several times the number of workers.
    """
    load = functools.partial(_load_plain, make_decoder)
    return run_batch(load, map(Path, recordings), Path, executor=executor, max_pending=max_pending)


def run_batch(
    load: Loader[Item, Outcome],
    items: Iterable[Item],
    audio_of: Callable[[Item], Path],
    *,
    executor: Executor | None = None,
    max_pending: int = DEFAULT_MAX_PENDING,
) -> Iterator[Outcome]:
    """The outcome of each item, by the function that `load` gives once in each worker."""
    if max_pending < 1:
        raise OptionError(f"max_pending must be at least 1, not {max_pending}.")
    if executor is None:
        return map(load(), items)
    return iter(OrderedMap(load, items, executor, max_pending, lambda item: _lost(audio_of(item))))


def _load_plain(make_decoder: DecoderFactory) -> Callable[[Path], Outcome]:
    return functools.partial(decode_one, make_decoder().decode)


def decode_one(decode: Callable[[Path], Result], recording: Path) -> Outcome:
    # The clock of the process would charge a thread of a pool for the work of its neighbours.
    in_main_thread = threading.current_thread() is threading.main_thread()
    clock = time.process_time if in_main_thread else time.thread_time
    started = clock()
    try:
        result = decode(recording)
    except AudioError as error:
        result = decoder.Result(status=decoder.Status.ERROR, error=str(error))
    return Outcome(recording, result, clock() - started)


def _lost(recording: Path) -> Outcome:
    reason = f"{recording}: every worker that took this recording died. Memory may have run out."
    return Outcome(recording, decoder.Result(status=decoder.Status.ERROR, error=reason), 0.0)
