"""Which web pages may use a server. Any page can reach loopback, but must name its origin."""

import contextlib
import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

from decoder.errors import OptionError

_USUAL_PORTS = {"http": ":80", "https": ":443"}
_NO_ADDRESS = ("null", "file://")  # what browsers send for a page that was opened as a file


def origin_of(page: str) -> str:
    """The origin as a browser writes it, from any address of the page."""
    if page in _NO_ADDRESS:
        return _NO_ADDRESS[0]
    with contextlib.suppress(ValueError):
        parts = urlsplit(page.lower())
        if parts.scheme and parts.netloc:
            port = _USUAL_PORTS.get(parts.scheme, "")
            return f"{parts.scheme}://{parts.netloc.removesuffix(port)}"
    raise OptionError(f"{page!r} is no origin. Write it like http://localhost:8000.")


def is_welcome(origin: str | None, host: str, allowed: Collection[str] = ()) -> bool:
    """It judges by the headers Origin and Host. A program sends no origin, or else the server's
    own.
    """
    if origin is None:
        return True
    with contextlib.suppress(OptionError):
        origin = origin_of(origin)
        return origin in allowed or (is_fixed(host) and origin == origin_of(f"http://{host}"))
    return False


def is_fixed(host: str) -> bool:
    """Whether it is a number or localhost. A stranger can point any other name at this machine."""
    with contextlib.suppress(ValueError):
        name = urlsplit(f"//{host}").hostname or ""
        return name == "localhost" or ipaddress.ip_address(name) is not None
    return False
