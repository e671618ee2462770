"""Carrying the package's log messages from workers to the process that a person is watching."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Notice = tuple[int, str]  # the level and the message

LOGGER = logging.getLogger("decoder")

_HELD: ContextVar[list[Notice] | None] = ContextVar("held", default=None)


@contextmanager
def notices_held_back() -> Iterator[list[Notice]]:
    """Collect what this thread logs, instead of showing it."""
    LOGGER.addFilter(_hold_back)  # stays, since other threads may be using it
    held: list[Notice] = []
    token = _HELD.set(held)
    try:
        yield held
    finally:
        _HELD.reset(token)


@contextmanager
def repeats_hidden() -> Iterator[None]:
    """Show each message once, however many decoders and batches log it."""
    shown: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        if message in shown:
            return False
        shown.add(message)
        return True

    LOGGER.addFilter(is_new)
    try:
        yield
    finally:
        LOGGER.removeFilter(is_new)


def _hold_back(record: logging.LogRecord) -> bool:
    held = _HELD.get()
    if held is not None:
        held.append((record.levelno, record.getMessage()))
    return held is None
