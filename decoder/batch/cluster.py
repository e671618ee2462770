"""A Dask cluster as the workers of a batch."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from decoder.batch.decoding import DEFAULT_MAX_PENDING, PENDING_PER_WORKER, Workers
from decoder.batch.notices import LOGGER
from decoder.errors import DecoderError
from decoder.support.extras import import_extra

_CONNECT_SECONDS = 10
_WATCH_SECONDS = 2  # between looks at whether there are workers


@contextmanager
def cluster_at(address: str) -> Iterator[Workers]:
    distributed = import_extra("distributed", "dask")
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)  # they log tracebacks
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DecoderError(f"{address}: cannot reach a Dask scheduler there ({error}).") from error
    finished = threading.Event()
    with client:
        try:
            threads = sum(client.nthreads().values())
            watch = (client, address, finished)
            threading.Thread(target=_tell_of_waiting, args=watch, daemon=True).start()
            max_pending = max(threads * PENDING_PER_WORKER, DEFAULT_MAX_PENDING)  # it may yet grow
            yield Workers(executor=client.get_executor(pure=False), max_pending=max_pending)
        except Exception as error:  # Dask has many ways to say that the connection has gone
            if client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise DecoderError(
                f"{address}: the connection to the Dask scheduler was lost. Start it again; "
                "`decode --output FILE --resume` goes on from where it stopped."
            ) from error
        finally:
            finished.set()


def _tell_of_waiting(client: Any, address: str, finished: threading.Event) -> None:
    with suppress(Exception):  # the batch reports a lost scheduler
        while client.nthreads():
            if finished.wait(_WATCH_SECONDS):
                return
        LOGGER.warning(f"Waiting for workers. Start one with: dask worker {address}")
