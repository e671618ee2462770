"""Telling the user why a first run is slow."""

import functools
import logging

_ONLY_ONCE = "Only the first run waits for this."


@functools.cache
def announce_wait(work: str) -> None:
    """It has the level of a warning, because by default Python shows nothing below that."""
    logging.getLogger("decoder").warning(f"{work} {_ONLY_ONCE}")


def is_about_waiting(message: str) -> bool:
    return message.endswith(_ONLY_ONCE)
