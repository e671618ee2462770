"""Everything that the commands print passes through here.

Words and file names come from other people's files, so they must reach the terminal as text
and never as instructions to it.
"""

import io
import json
import logging
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import TextIO, TypeVar

from decoder.support.notices import is_about_waiting
from decoder.support.printable import escape

Item = TypeVar("Item")


def set_up_terminal() -> None:
    """Show the package's notices, and escape what the terminal's encoding cannot write."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    logger = logging.getLogger("decoder")
    logger.setLevel(logging.INFO)
    logger.addHandler(_NOTICES)


def print_lines(*lines: str) -> None:
    _write(sys.stdout, lines)


def print_json(value: Mapping[str, object]) -> None:
    """Print one line of JSON. It is pure ASCII, and so reads the same in any encoding."""
    _write(sys.stdout, [json.dumps(value)])


def print_prompt(line: str) -> None:
    """It is for the person, where it does not mix with results."""
    _write(sys.stderr, [line])


def print_error(first_line: str, *further_lines: str) -> None:
    _write(sys.stderr, [f"Error: {first_line}", *further_lines])


def with_progress(items: Iterable[Item], total: int) -> Iterator[Item]:
    """Yield `items`, with a progress bar if there are several and a person is watching."""
    if total < 2 or not sys.stderr.isatty():
        yield from items
        return
    from tqdm import tqdm

    with tqdm(items, total=total, unit="file", leave=False) as progress:
        yield from progress


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    text = "".join(f"{escape(line)}\n" for line in lines)
    with _progress_bar_hidden():
        stream.write(text)
        stream.flush()  # a reader of the pipe gets each result as soon as it exists


def _progress_bar_hidden() -> AbstractContextManager[None]:
    if not sys.stderr.isatty():
        return nullcontext()
    from tqdm import tqdm

    return tqdm.external_write_mode()


class _NoticeHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        is_warning = record.levelno >= logging.WARNING and not is_about_waiting(message)
        _write(sys.stderr, (f"Warning: {message}" if is_warning else message).split("\n"))


_NOTICES = _NoticeHandler()
