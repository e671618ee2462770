"""The clients of a server: how many there may be, and how a fault ends one and no other."""

import asyncio
import contextlib
import logging
import time
from collections.abc import AsyncIterator
from typing import Protocol

from decoder.errors import DecoderError
from decoder.limits import MAX_CONNECTIONS, MAX_STALL_SECONDS
from decoder.recognition.result import Result

LINGER_SECONDS = 1  # for a client that is still sending to read why it was refused

_LOG = logging.getLogger("decoder")
_IDLE_SECONDS = 1  # a client that has been silent for so long gives up its place to a new one


class ClientError(DecoderError):
    """A client has broken the protocol or a limit."""


class Client(Protocol):
    """One connection, in any protocol."""

    @property
    def silent_seconds(self) -> float:
        """It tells for how long the server has been waiting for it."""

    async def converse(self) -> None:
        """Answer it until it leaves. However that ends, all that it held is given back."""

    async def refuse(self, reason: str) -> None:
        """Tell it why the connection ends."""


class Clients:
    def __init__(self) -> None:
        self._conversations: dict[Client, asyncio.Task[None]] = {}

    async def attend(self, client: Client) -> None:
        with contextlib.suppress(asyncio.CancelledError):  # the server is stopping
            if reason := await self._converse(client):
                _LOG.warning(f"A request was refused. {reason}")
                await client.refuse(reason)

    async def _converse(self, client: Client) -> str | None:
        """Gives the reason, if it is the server that ends the conversation."""
        if not self._make_room():
            return f"There are {MAX_CONNECTIONS} clients already."
        self._conversations[client] = asyncio.create_task(client.converse())
        try:
            await self._conversations[client]
        except asyncio.CancelledError:
            if client in self._conversations:
                raise
            return "This connection was silent, and another client needed its place."
        except DecoderError as error:
            return str(error)
        except OSError:
            pass  # the client has gone
        except Exception as error:  # it must not reach the other clients
            return f"This is a bug in the decoder: {error!r}"
        finally:
            self._conversations.pop(client, None)
        return None

    def _make_room(self) -> bool:
        if len(self._conversations) >= MAX_CONNECTIONS:
            idlest = max(self._conversations, key=lambda client: client.silent_seconds)
            if idlest.silent_seconds >= _IDLE_SECONDS:
                self._conversations.pop(idlest).cancel()
        return len(self._conversations) < MAX_CONNECTIONS


@contextlib.asynccontextmanager
async def while_it_reads() -> AsyncIterator[None]:
    """Bounds the sending of a reply, which waits once a client's buffers are full."""
    try:
        async with asyncio.timeout(MAX_STALL_SECONDS):
            yield
    except TimeoutError:
        raise ClientError(f"No reply was read for {MAX_STALL_SECONDS} s.") from None


def log_utterance(result: Result, transcript: str, seconds: float, waited_seconds: float) -> None:
    """The `transcript` is what the client was given for so many `seconds` of audio."""
    confidence = "" if result.confidence is None else f" {result.confidence:.2f}"
    passed_on = f", passed on as {transcript!r}" if transcript and not result else ""
    times = f"{seconds:.1f} s of audio, answered in {1000 * waited_seconds:.0f} ms"
    heard = f"[{result.status}{confidence}] {result.text!r}{passed_on}"
    _LOG.info(f"{time.strftime('%X')} {heard} ({times})")
