"""`-` as the name of a recording."""

import io
import sys
from typing import cast

from decoder.errors import AudioError

DASH = "-"
NAME = "Standard input"  # in messages


def standard_input() -> io.BufferedReader:
    fix = "Pipe audio into the command, or name a recording."
    if sys.stdin is None or sys.stdin.closed:
        raise AudioError(f"{NAME} is closed. {fix}")
    if sys.stdin.isatty():
        raise AudioError(f"{NAME} is a terminal. {fix}")
    return cast(io.BufferedReader, sys.stdin.buffer)
