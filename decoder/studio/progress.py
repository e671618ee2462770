"""What a job says while it runs. The package's notices and progress bars go to the page."""

import io
import logging
import re
import sys
from collections.abc import Callable
from typing import Any

from decoder.support.notices import is_about_waiting

Event = dict[str, Any]

_BAR = re.compile(r"\r(?:(.+?): )? *(\d+)%\|")  # as tqdm draws it


class Progress(logging.Handler):
    def __init__(self, send: Callable[[Event], None]) -> None:
        super().__init__(logging.WARNING)
        self.warnings: list[str] = []
        self._send = send

    def take_over(self) -> None:
        """Call it in a process that does nothing but jobs."""
        logging.getLogger("decoder").addHandler(self)
        sys.stderr = _BarReader(self)

    def report(
        self, work: str | None = None, *, step: str | None = None, share: float | None = None
    ) -> None:
        """The page goes on showing the last `work` that was named."""
        self._send({"progress": {"work": work, "step": step, "share": share}})

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if is_about_waiting(message):
            self.report(message)
        elif message not in self.warnings:
            self.warnings.append(message)


class _BarReader(io.StringIO):
    """It passes for a terminal, because only on one are the bars drawn."""

    def __init__(self, progress: Progress) -> None:
        super().__init__()
        self._progress = progress
        self._terminal = sys.stderr

    def isatty(self) -> bool:
        return True

    def write(self, text: str) -> int:
        if bar := _BAR.match(text):
            self._progress.report(step=bar[1], share=int(bar[2]) / 100)
        elif text.strip() and not text.startswith(("\r", "\x1b")):
            self._terminal.write(text)
        return len(text)
