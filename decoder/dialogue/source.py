"""The chunks of a conversation, read so that a cancelled turn loses none of them."""

import asyncio
import functools
from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator
from concurrent.futures import Future

from decoder.audio.chunks import Chunk
from decoder.audio.microphone import Backlog
from decoder.dialogue.threads import waited_for
from decoder.errors import OptionError
from decoder.limits import MAX_CHANNELS


class BlockingSource:
    """Its reads belong to no event loop, so any later turn can take one over. None ends it."""

    def __init__(self, chunks: Iterator[Chunk]) -> None:
        self._chunks = chunks
        self._arrival: Future[Chunk | None] | None = None

    def read(self) -> Chunk | None:
        if self._arrival is None:
            return next(self._chunks, None)
        self._arrival.exception()  # waits, and Ctrl-C here leaves the chunk for the next read
        arrival, self._arrival = self._arrival, None
        return arrival.result()

    async def aread(self) -> Chunk | None:
        if self._arrival is None:
            self._arrival = waited_for(functools.partial(next, self._chunks, None))
        await asyncio.gather(asyncio.wrap_future(self._arrival), return_exceptions=True)
        return self.read()

    @property
    def has_arrival(self) -> bool:
        """Whether a cancelled turn's read has ended since."""
        return self._arrival is not None and self._arrival.done()

    def discard_backlog(self) -> None:
        if isinstance(self._chunks, Backlog):
            self._chunks.discard()


class AsyncSource:
    """A read outlives a cancelled turn, since cancelling it would close a generator."""

    def __init__(self, chunks: AsyncIterator[Chunk]) -> None:
        self._chunks = chunks
        self._arrival: asyncio.Future[Chunk | None] | None = None

    def read(self) -> Chunk | None:
        """It gives only what has arrived."""
        assert self._arrival is not None
        arrival, self._arrival = self._arrival, None
        return arrival.result()

    async def aread(self) -> Chunk | None:
        if self._arrival is None or self._arrival.cancelled():  # as the end of its loop does
            self._arrival = asyncio.ensure_future(anext(self._chunks, None))
        if not self._arrival.done():
            await asyncio.wait([self._arrival])
        return self.read()

    @property
    def has_arrival(self) -> bool:
        return self._arrival is not None and self._arrival.done() and not self._arrival.cancelled()

    def discard_backlog(self) -> None:
        """Only its owner can tell what waits in it."""


def source_of(chunks: object) -> BlockingSource | AsyncSource:
    if isinstance(chunks, AsyncIterable):
        return AsyncSource(aiter(chunks))
    if _is_one_chunk(chunks) or not isinstance(chunks, Iterable):
        raise OptionError(
            f"Turns need an iterable of chunks of audio, not {type(chunks).__name__}. "
            "Put brackets around a single chunk, which is (frames,) or (frames, channels)."
        )
    return BlockingSource(iter(chunks))


def _is_one_chunk(chunks: object) -> bool:
    """The rows of an array may be chunks, unless they look like frames or like two channels."""
    match getattr(chunks, "shape", None):
        case (rows, columns):
            return bool(rows == 2 or columns <= MAX_CHANNELS)
        case () | (_,):
            return True
    return isinstance(chunks, bytes | bytearray | str)
