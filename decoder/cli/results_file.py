"""The file of `decode --output`: a line of JSON for each recording, from which a batch goes on."""

import json
import logging
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from decoder.batch.decoding import Outcome
from decoder.cli.settings import Settings
from decoder.errors import DecoderError
from decoder.support.atomic import write_atomically

_VERSION = 2  # lines of version 1 have neither this number nor the settings


def record_of(outcome: Outcome) -> dict[str, object]:
    return {"audio": str(outcome.audio), **outcome.result.to_dict()}


class ResultsFile:
    """It only ever grows, except that resuming drops a half-written line, or replaces errors."""

    def __init__(
        self, path: Path, recordings: Sequence[Path], settings: Settings, *, resume: bool
    ) -> None:
        self.path = path
        self.failed: dict[int, Path] = {}  # by their line, counted from 0
        self._recordings = recordings
        self._settings = settings
        self._line_count = 0
        if not path.parent.is_dir():
            raise DecoderError(f"{path}: there is no folder {path.parent}.")
        if not path.exists():
            return
        if not path.is_file():
            raise DecoderError(f"{path}: this is not a regular file. Name another --output.")
        if resume:
            self._take_over()
        elif path.stat().st_size:
            raise DecoderError(
                f"{path}: the file exists. Add --resume to go on from it, or name another."
            )

    @property
    def remaining(self) -> Sequence[Path]:
        return self._recordings[self._line_count :]

    def append(self, outcome: Outcome) -> None:
        with self.path.open("ab") as file:
            file.write(self._line_of(outcome))
        if outcome.failed:
            self.failed[self._line_count] = outcome.audio
        self._line_count += 1

    def replace_failures(self, outcomes: Iterable[Outcome]) -> None:
        """There is one outcome for each of `failed`. Those before an interruption are kept."""
        with self.path.open("rb") as file:
            lines = list(file)
        try:
            for number, outcome in zip(list(self.failed), outcomes, strict=True):
                lines[number] = self._line_of(outcome)
                if not outcome.failed:
                    del self.failed[number]
        finally:
            write_atomically(self.path, b"".join(lines))

    def _line_of(self, outcome: Outcome) -> bytes:
        record = {**record_of(outcome), "version": _VERSION, "settings": self._settings}
        return f"{json.dumps(record)}\n".encode()

    def _take_over(self) -> None:
        whole_bytes = unchecked = 0
        with self.path.open("rb") as file:
            for line in file:
                if not self._is_next(line):
                    raise self._foreign_line()
                if not line.endswith(b"\n"):
                    break
                record = self._record_in(line)
                unchecked += "settings" not in record
                self._check_settings(record)
                if record["status"] == "error":
                    self.failed[self._line_count] = self._recordings[self._line_count]
                self._line_count += 1
                whole_bytes += len(line)
        os.truncate(self.path, whole_bytes)
        if unchecked:
            logging.getLogger("decoder").warning(
                f"{self.path}: {unchecked} of the lines do not record their grammar and options, "
                "which are taken to be the same."
            )

    def _is_next(self, line: bytes) -> bool:
        """Whether it begins as the line of the next recording would, whatever was heard."""
        if self._line_count == len(self._recordings):
            return False
        name = json.dumps(str(self._recordings[self._line_count]))
        opening = f'{{"audio": {name}, "status": "'.encode()
        return line.startswith(opening) or opening.startswith(line)

    def _record_in(self, line: bytes) -> dict[str, Any]:
        try:
            return dict(json.loads(line))
        except (ValueError, RecursionError):
            raise self._foreign_line() from None

    def _check_settings(self, record: dict[str, Any]) -> None:
        earlier = record.get("settings", self._settings)
        if record.get("version", 1) not in (1, _VERSION):
            raise self._refusal("this is from a later release", "Resume it with that release")
        if not isinstance(earlier, dict):
            raise self._foreign_line()
        names = sorted({*earlier, *self._settings})
        if changed := [name for name in names if earlier.get(name) != self._settings.get(name)]:
            reason = f"these results were made with other settings ({', '.join(changed)})"
            raise self._refusal(reason, "Give the same grammar and options")

    def _foreign_line(self) -> DecoderError:
        fix = "Give the same recordings in the same order"
        return self._refusal("this is not the output of this batch", fix)

    def _refusal(self, reason: str, fix: str) -> DecoderError:
        return DecoderError(
            f"{self.path}:{self._line_count + 1}: {reason}, so the file is left alone. "
            f"{fix}, or name another --output."
        )
