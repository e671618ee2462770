"""Keeping what was heard: a FLAC file for each utterance, and a manifest that lists them."""

import codecs
import contextlib
import datetime
import errno
import io
import json
import logging
import os
import secrets
from pathlib import Path
from typing import BinaryIO

import filelock
import soundfile
from attrs import frozen

from decoder.audio.samples import Samples
from decoder.errors import DecoderError, OptionError
from decoder.recognition.result import Result
from decoder.support.atomic import write_atomically
from decoder.support.paths import FilePath

MANIFEST = "manifest.jsonl"
_VERSION = 1  # of its lines
_LOCK_SECONDS = 1
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
# An editor may have saved the corrected manifest in one of these.
_WIDE_ENCODINGS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


@frozen(eq=False, kw_only=True)
class Spoken:
    samples: Samples
    sample_rate: int
    grammar: str  # the source of the one that was listened for


class Archive:
    """Several threads and processes may add to one folder."""

    def __init__(self, folder: FilePath) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise OptionError(f"save must be the path of a folder, not {type(folder).__name__}.")
        self._folder = Path(folder).absolute()
        self._is_failing = False
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as cause:
            if cause.errno not in _NO_ROOM:
                raise OptionError(
                    f"{folder}: {cause.strerror}. Name a folder in which utterances can be saved."
                ) from None

    def add(self, result: Result, spoken: Spoken) -> None:
        """A failure is a warning, given once until saving works again."""
        try:
            self.keep(result, spoken, result.text)
        except DecoderError as error:
            self._warn(error.__cause__ or error)
        else:
            self._is_failing = False

    def keep(self, result: Result, spoken: Spoken, text: str) -> str:
        """Label it with `text`, and give the name of its file. A failure is an error."""
        moment = datetime.datetime.now(datetime.UTC)
        recording = self._folder / f"{moment:%Y%m%dT%H%M%S.%f}Z-{secrets.token_hex(2)}.flac"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_atomically(recording, _as_flac(spoken))
            self._append(_line(recording.name, text, result, spoken))
        except OSError as cause:
            with contextlib.suppress(OSError):
                recording.unlink()
            reason = cause.strerror or cause
            raise DecoderError(f"{self._folder}: cannot be written: {reason}.") from cause
        return recording.name

    def _append(self, line: str) -> None:
        lock = filelock.FileLock(self._folder / f".{MANIFEST}.lock", timeout=_LOCK_SECONDS)
        with lock, (self._folder / MANIFEST).open("a+b", buffering=0) as manifest:
            size = manifest.seek(0, os.SEEK_END)
            data = _as_next_line(line, manifest, size)
            try:
                while data:
                    data = data[manifest.write(data) :]
            except OSError:
                manifest.truncate(size)  # half a line would make the whole manifest unreadable
                raise

    def _warn(self, cause: BaseException) -> None:
        if not self._is_failing:
            logging.getLogger("decoder").warning(
                f"{self._folder}: utterances cannot be saved "
                f"({getattr(cause, 'strerror', None) or cause}). Decoding goes on, and saving "
                "resumes once the folder can be written."
            )
        self._is_failing = True


def _as_flac(spoken: Spoken) -> bytes:
    file = io.BytesIO()
    soundfile.write(file, spoken.samples.clip(-1, 1), spoken.sample_rate, format="FLAC")
    return file.getvalue()


def _line(name: str, text: str, result: Result, spoken: Spoken) -> str:
    """The text is its only label, so correcting that leaves nothing stale."""
    return json.dumps(
        {
            "audio_filepath": name,
            "text": text,
            "status": result.status.value,
            "confidence": result.confidence,
            "grammar": spoken.grammar,
            "duration": round(len(spoken.samples) / spoken.sample_rate, 3),
            "version": _VERSION,
        }
    )


def _as_next_line(line: str, manifest: BinaryIO, size: int) -> bytes:
    """It has the manifest's encoding, and begins with a line break if the last line has lost its
    own.
    """
    manifest.seek(0)
    encoding = _WIDE_ENCODINGS.get(manifest.read(2), "ascii")
    line_break = "\n".encode(encoding)
    manifest.seek(max(size - len(line_break), 0))
    is_at_start = manifest.read() in (b"", line_break)
    return (b"" if is_at_start else line_break) + line.encode(encoding) + line_break
