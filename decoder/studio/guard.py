"""Only the page that was opened from the printed address may use the studio."""

import secrets
from http import HTTPStatus

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from decoder.errors import DecoderError
from decoder.server.origins import is_fixed, is_welcome
from decoder.studio.fields import TOO_LARGE
from decoder.studio.grammar_file import ConflictError

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_REFUSAL = "Open the whole address that `decoder studio` printed. It is new at every start.\n"


def guard(token: str) -> Middleware:
    """The token is the first part of every path."""

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host", "")
        given = request.raw_path.removeprefix("/").partition("/")[0].encode(errors="replace")
        is_own_page = is_fixed(host) and is_welcome(request.headers.get("Origin"), host)
        if not (is_own_page and secrets.compare_digest(given, token.encode())):
            raise web.HTTPForbidden(text=_REFUSAL)
        return await handler(request)

    return check


@web.middleware
async def errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except web.HTTPRequestEntityTooLarge as error:
        message, status = TOO_LARGE, error.status
    except ConflictError as error:
        message, status = str(error), HTTPStatus.CONFLICT
    except DecoderError as error:
        message, status = str(error), HTTPStatus.BAD_REQUEST
    return web.json_response({"error": message}, status=status)


async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
