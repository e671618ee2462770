"""Wyoming's events on one connection, with bounds on their size and on waiting for them."""

import asyncio
import contextlib
import time
from typing import cast

from wyoming.event import Event, Eventable, async_read_event, async_write_event

from decoder.limits import MAX_EVENT_BYTES, MAX_STALL_SECONDS
from decoder.server.clients import LINGER_SECONDS, ClientError, while_it_reads


class _BoundedReader:
    """wyoming itself would wait for any length that a client declares."""

    def __init__(self, reader: asyncio.StreamReader) -> None:
        self._reader = reader
        self.has_ended = False

    async def readline(self) -> bytes:
        line = await self._reader.readline()
        self.has_ended = not line
        return line

    async def readexactly(self, size: int) -> bytes:
        if size > MAX_EVENT_BYTES:
            raise ClientError(
                f"An event has more than {MAX_EVENT_BYTES:,} bytes. Send smaller ones."
            )
        return await self._reader.readexactly(size)


class Channel:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._bounded = _BoundedReader(reader)
        self._writer = writer
        self._waiting_since: float | None = time.monotonic()

    @property
    def silent_seconds(self) -> float:
        """It tells for how long the server has been waiting for this client."""
        return 0.0 if self._waiting_since is None else time.monotonic() - self._waiting_since

    async def receive(self) -> Event | None:
        """None once the client has gone."""
        await asyncio.sleep(0)  # a flood of events is always ready, and would keep others waiting
        self._waiting_since = time.monotonic()
        try:
            async with asyncio.timeout(MAX_STALL_SECONDS):
                event = await async_read_event(cast(asyncio.StreamReader, self._bounded))
        except TimeoutError:
            raise ClientError(f"No event came for {MAX_STALL_SECONDS} s.") from None
        except (EOFError, LookupError, TypeError, AttributeError, RecursionError):
            event = None
        self._waiting_since = None
        if event is None and not self._bounded.has_ended:
            raise ClientError("This is not an event of the Wyoming protocol.")
        return event

    async def send(self, *messages: Eventable) -> None:
        async with while_it_reads():
            for message in messages:
                await async_write_event(message.event(), self._writer)

    async def send_last(self, message: Eventable) -> None:
        """Closing with data unread would reset the connection, and the message might be lost."""
        with contextlib.suppress(OSError):
            async with asyncio.timeout(LINGER_SECONDS):
                await self.send(message)
                self._writer.write_eof()
                while await self._reader.read(1 << 16):
                    await asyncio.sleep(0)

    def close(self) -> None:
        self._writer.close()
        asyncio.get_running_loop().call_later(LINGER_SECONDS, self._writer.transport.abort)
