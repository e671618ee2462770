"""Opening the studio's port, on loopback only."""

import asyncio
import contextlib
import secrets
from collections.abc import Callable

from aiohttp import web

from decoder.limits import MAX_UPLOAD_BYTES
from decoder.server.address import Address
from decoder.server.listener import listen
from decoder.studio.guard import add_headers, errors_as_json, guard
from decoder.studio.routes import Routes
from decoder.studio.setup import Setup

_BODY_BYTES = 2 * MAX_UPLOAD_BYTES  # a recording grows by a third in JSON, beside the grammar


async def run_studio(setup: Setup, port: int, on_open: Callable[[str], None]) -> None:
    """Until SIGTERM or Ctrl-C. `on_open` is given the address of the page."""
    token = secrets.token_urlsafe(18)
    with contextlib.closing(Routes(setup)) as routes:
        runner = web.AppRunner(_application(routes, token), handler_cancellation=True)
        await runner.setup()

        async def open_server(address: Address) -> asyncio.Server:
            assert runner.server is not None
            loop = asyncio.get_running_loop()
            return await loop.create_server(runner.server, address.host, address.port)

        address = Address("http", "127.0.0.1", port)
        await listen(open_server, address, "--port", lambda at: on_open(f"{at}/{token}/"))


def _application(routes: Routes, token: str) -> web.Application:
    studio = web.Application(middlewares=[errors_as_json])
    studio.add_routes(routes.table())
    checks = [guard(token), web.normalize_path_middleware()]  # which mends a lost last slash
    application = web.Application(middlewares=checks, client_max_size=_BODY_BYTES)
    application.add_subapp(f"/{token}", studio)
    application.on_response_prepare.append(add_headers)
    return application
