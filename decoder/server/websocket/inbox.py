"""The messages of one client that have not been answered yet, and the bounds on them."""

import asyncio
import time
from collections.abc import AsyncIterable

from decoder.limits import MAX_EVENT_BYTES, MAX_TEXTS_IN_A_ROW, MAX_UNANSWERED_MESSAGES
from decoder.server.clients import ClientError

Message = str | bytes


class Inbox:
    """Reading goes on while audio is decoded, so a flood shows, and so does a client's leaving."""

    def __init__(self) -> None:
        self._messages: asyncio.Queue[Message] = asyncio.Queue()
        self._size = 0
        self._waiting_since: float | None = time.monotonic()

    @property
    def silent_seconds(self) -> float:
        return 0.0 if self._waiting_since is None else time.monotonic() - self._waiting_since

    async def fill(self, messages: AsyncIterable[Message]) -> None:
        texts_in_a_row = 0
        async for message in messages:
            texts_in_a_row = texts_in_a_row + 1 if isinstance(message, str) else 0
            if texts_in_a_row > MAX_TEXTS_IN_A_ROW:
                raise ClientError(f"Over {MAX_TEXTS_IN_A_ROW} text messages came with no audio.")
            self._size += len(message)
            self._messages.put_nowait(message)
            if self._size > MAX_EVENT_BYTES or self._messages.qsize() > MAX_UNANSWERED_MESSAGES:
                raise ClientError(
                    "Too much is unanswered. Wait for each reply before sending more."
                )
            await asyncio.sleep(0)  # a flood is always ready, and would keep others waiting

    async def take(self) -> Message:
        self._waiting_since = time.monotonic()
        message = await self._messages.get()
        self._waiting_since = None
        self._size -= len(message)
        return message
