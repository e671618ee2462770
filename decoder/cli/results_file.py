"""The file of `decode --output`: a line of JSON for each recording, from which a batch goes on."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

from decoder.batch.decoding import Outcome
from decoder.errors import DecoderError


def record_of(outcome: Outcome) -> dict[str, object]:
    return {"audio": str(outcome.audio), **outcome.result.to_dict()}


class ResultsFile:
    """Only ever grows, except that resuming drops a half-written last line of its own."""

    def __init__(self, path: Path, recordings: Sequence[Path], *, resume: bool) -> None:
        self._path = path
        self.finished = 0  # how many of the first recordings an earlier run dealt with
        self.failures = 0  # among those
        if not path.parent.is_dir():
            raise DecoderError(f"{path}: there is no folder {path.parent}.")
        if not path.exists():
            return
        if not path.is_file():
            raise DecoderError(f"{path}: this is not a regular file. Name another --output.")
        if resume:
            self._take_over(recordings)
        elif path.stat().st_size:
            raise DecoderError(
                f"{path}: the file exists. Add --resume to go on from it, or name another."
            )

    def append(self, outcome: Outcome) -> None:
        with self._path.open("ab") as file:
            file.write(f"{json.dumps(record_of(outcome))}\n".encode())

    def _take_over(self, recordings: Sequence[Path]) -> None:
        whole_bytes = 0
        with self._path.open("rb") as file:
            for line in file:
                if self.finished == len(recordings):
                    raise self._foreign_line()
                opening = _opening(recordings[self.finished])
                if not (line.startswith(opening) or opening.startswith(line)):
                    raise self._foreign_line()
                if not line.endswith(b"\n"):
                    break
                self.failures += self._status_of(line) == "error"
                self.finished += 1
                whole_bytes += len(line)
        os.truncate(self._path, whole_bytes)

    def _status_of(self, line: bytes) -> object:
        try:
            return json.loads(line)["status"]
        except (ValueError, RecursionError):
            raise self._foreign_line() from None

    def _foreign_line(self) -> DecoderError:
        return DecoderError(
            f"{self._path}:{self.finished + 1}: this is not the output of this batch, so the file "
            "is left alone. Give the same recordings in the same order, or another --output."
        )


def _opening(recording: Path) -> bytes:
    """How the line of a recording begins, whatever was heard."""
    return f'{{"audio": {json.dumps(str(recording))}, "status": "'.encode()
