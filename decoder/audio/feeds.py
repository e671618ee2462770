"""Where the chunks of a stream come from: a long file or a pipe."""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path

from attrs import frozen

from decoder.audio.chunks import Chunk
from decoder.audio.encodings import Encoding
from decoder.audio.files import open_bytes, open_path
from decoder.audio.pipes import open_pipe


@frozen
class Feed:
    sample_rate: int
    chunks: Iterator[Chunk]


@contextlib.contextmanager
def file_feed(path: Path) -> Iterator[Feed]:
    """A recording of any length, which is never in memory as a whole."""
    with open_path(path) as recording:
        yield Feed(recording.sample_rate, recording.blocks)


@contextlib.contextmanager
def pipe_feed(
    pipe: io.BufferedReader, raw_rate: int, encoding: Encoding, name: str
) -> Iterator[Feed]:
    """A file with a header, or else raw mono samples at `raw_rate`."""
    with open_pipe(pipe, raw_rate, encoding, name) as recording:
        yield Feed(recording.sample_rate, recording.blocks)


@contextlib.contextmanager
def raw_file_feed(path: Path, raw_rate: int, encoding: Encoding) -> Iterator[Feed]:
    with open_bytes(path) as file, pipe_feed(file, raw_rate, encoding, str(path)) as feed:
        yield feed
