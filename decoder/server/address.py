"""Where a server listens."""

import asyncio
import contextlib
from urllib.parse import urlsplit

from attrs import frozen

from decoder.errors import DecoderError, OptionError

TCP, UNIX, WEBSOCKET = "tcp", "unix", "ws"


@frozen
class Address:
    scheme: str
    host: str = ""
    port: int = 0  # zero takes any free one
    path: str = ""  # of a Unix socket

    @property
    def place(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return self.path or f"{host}:{self.port}"

    def __str__(self) -> str:
        return f"{self.scheme}://{self.place}"


def address_of(uri: str) -> Address:
    with contextlib.suppress(ValueError):
        parts = urlsplit(uri)
        if parts.scheme in (TCP, WEBSOCKET) and parts.hostname and parts.port is not None:
            return Address(parts.scheme, parts.hostname, parts.port)
        if parts.scheme == UNIX and parts.netloc + parts.path:
            if hasattr(asyncio, "start_unix_server"):
                return Address(UNIX, path=parts.netloc + parts.path)
            raise DecoderError(
                f"{uri}: this system has no Unix sockets. Use tcp://127.0.0.1:10300."
            )
    raise OptionError(
        f"{uri!r} is no address. Write tcp://127.0.0.1:10300 or unix:///a/path for Wyoming, "
        "or ws://127.0.0.1:2700 for Vosk's protocol."
    )
