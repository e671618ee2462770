"""A recording as the command line names it: a file, a file of raw samples, or standard input."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, TypeVar

import click
from attrs import frozen

from decoder.audio.encodings import DEFAULT_ENCODING, ENCODINGS
from decoder.cli.options import RATE_OF_A_FILE
from decoder.cli.standard_input import DASH, NAME, standard_input

if TYPE_CHECKING:
    from decoder.audio.reading import AudioSource

Value = TypeVar("Value")


@frozen
class Recordings:
    """It holds all of standard input, so that it can go to any worker."""

    piped: bytes
    rate: int | None
    encoding: str | None

    @classmethod
    def named(cls, paths: Sequence[Path], rate: int | None, encoding: str | None) -> Recordings:
        # Late, so that --help does not wait for NumPy.
        from decoder.audio.files import limited_pieces

        is_piped = Path(DASH) in paths
        if rate is not None and not is_piped and encoding is None:
            raise click.UsageError(RATE_OF_A_FILE)
        piped = b"".join(limited_pieces(b"", standard_input(), NAME)) if is_piped else b""
        return cls(piped, rate, encoding)

    def read(self, path: Path, use: Callable[[AudioSource, int | None, str], Value]) -> Value:
        """`use` gets the audio, and the rate and encoding that hold if it has no header."""
        from decoder.audio.files import open_bytes

        encoding = self.encoding or DEFAULT_ENCODING
        if path != Path(DASH) and self.encoding is None:
            return use(path, None, encoding)
        with self._piped_file() if path == Path(DASH) else open_bytes(path) as file:
            return use(file, self.rate or ENCODINGS[encoding].usual_rate, encoding)

    def _piped_file(self) -> BinaryIO:
        file = io.BytesIO(self.piped)
        file.name = NAME
        return file
