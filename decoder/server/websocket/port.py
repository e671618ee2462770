"""The port at which clients of Vosk's protocol come in, and who is let in."""

import asyncio
import functools
import logging
from collections.abc import Collection, Sequence
from http import HTTPStatus

from websockets.asyncio.server import ServerConnection, serve
from websockets.http11 import Request, Response
from websockets.typing import Subprotocol

from decoder.limits import MAX_EVENT_BYTES, MAX_STALL_SECONDS
from decoder.server.address import Address
from decoder.server.clients import LINGER_SECONDS, Clients
from decoder.server.origins import is_welcome
from decoder.server.websocket.connection import ASTERISK, Connection, Service

_FRAMES_READ_AHEAD = 2  # by the library, before the inbox counts them


async def open_server(service: Service, address: Address) -> asyncio.Server:
    clients = Clients()
    # The library would log a traceback for every stranger who does not finish a handshake.
    quiet = logging.Logger("websockets", logging.CRITICAL)
    server = await serve(
        lambda socket: clients.attend(Connection(service, socket)),
        address.host,
        address.port,
        process_request=functools.partial(_refusal, service.origins),
        select_subprotocol=_subprotocol,
        compression=None,  # audio hardly shrinks, and each client would cost a compressor
        open_timeout=MAX_STALL_SECONDS,
        close_timeout=LINGER_SECONDS,
        ping_interval=None,  # between two questions, a telephone exchange reads nothing
        max_size=MAX_EVENT_BYTES,
        max_queue=_FRAMES_READ_AHEAD,
        logger=quiet,
    )
    return server.server


def _refusal(
    allowed: Collection[str], socket: ServerConnection, request: Request
) -> Response | None:
    host = ", ".join(request.headers.get_all("Host"))
    for origin in request.headers.get_all("Origin"):
        if not is_welcome(origin, host, allowed):
            reason = f"A page from {origin} was refused. To let it in, add --allow-origin {origin}"
            logging.getLogger("decoder").warning(reason)
            return socket.respond(HTTPStatus.FORBIDDEN, f"{reason}\n")
    return None


def _subprotocol(_socket: ServerConnection, offered: Sequence[Subprotocol]) -> Subprotocol | None:
    return Subprotocol(ASTERISK) if ASTERISK in offered else None
