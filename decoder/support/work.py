"""A bound on work that is spread over several parts, such as the two parsers.

It counts steps rather than time, so an input gets the same answer on every machine.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

_STEPS_LEFT: ContextVar[int | None] = ContextVar("steps_left", default=None)


class TooMuchWorkError(Exception):
    pass


@contextlib.contextmanager
def at_most(steps: int) -> Iterator[None]:
    token = _STEPS_LEFT.set(steps)
    try:
        yield
    finally:
        _STEPS_LEFT.reset(token)


def spend(steps: int) -> None:
    """Raises `TooMuchWorkError` once the steps of `at_most` are used up. Elsewhere it is free."""
    left = _STEPS_LEFT.get()
    if left is None:
        return
    if left < steps:
        raise TooMuchWorkError
    _STEPS_LEFT.set(left - steps)
