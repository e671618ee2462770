"""Keeping a port open until the process is told to stop."""

import asyncio
import contextlib
import os
import signal
from collections.abc import Awaitable, Callable
from pathlib import Path

from attrs import evolve

from decoder.errors import DecoderError
from decoder.server.address import Address

Opener = Callable[[Address], Awaitable[asyncio.Server]]


async def listen(
    open_server: Opener, address: Address, option: str, on_open: Callable[[Address], None]
) -> None:
    """Until SIGTERM or Ctrl-C. It does not wait for a thread that is in the middle of a decode.

    `option` is the one that chooses the address, and `on_open` learns which port was taken.
    """
    stopped = asyncio.Event()
    with contextlib.suppress(NotImplementedError):  # Windows has no such handlers
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stopped.set)
    try:
        server = await open_server(address)
    except OSError as cause:
        reason = os.strerror(cause.errno) if cause.errno and cause.errno > 0 else cause
        raise DecoderError(f"{address.place}: {reason}. Choose another {option}.") from None
    try:
        if not address.path:
            address = evolve(address, port=server.sockets[0].getsockname()[1])
        on_open(address)
        await stopped.wait()
    finally:
        server.close()  # and asyncio.run cancels the connections
        if address.path:
            Path(address.path).unlink(missing_ok=True)
