"""The names and sentence triggers of a running Home Assistant, over its websocket API."""

import contextlib
import itertools
import json
import os
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import urlsplit

from websockets.exceptions import WebSocketException
from websockets.sync.client import ClientConnection, connect

from decoder.errors import DecoderError, OptionError
from decoder.server.home import Home
from decoder.server.registries import answers_in, entity_of, name_of_state

TOKEN_VARIABLE = "HASS_TOKEN"

_SCHEMES = {"ws": "ws", "http": "ws", "wss": "wss", "https": "wss"}
_ANSWER_SECONDS = 10
_LARGEST_MESSAGE = 200_000_000  # bytes; all states come as one
_ASSISTANT = "conversation"
_STATE_CHANGED = "state_changed"
_EVENTS = (
    *(f"{kind}_registry_updated" for kind in ("entity", "device", "area", "floor")),
    "homeassistant_started",
    "automation_reloaded",
    _STATE_CHANGED,
)


class UnreachableError(DecoderError):
    """It may be restarting, so it is worth trying again."""


def websocket_url(address: str) -> str:
    try:
        parts = urlsplit(address)
        is_plain = parts.hostname and parts.port != 0 and not (parts.username or parts.query)
    except ValueError:
        is_plain = False
    if not is_plain:  # the address is not repeated, since it may hold a secret
        raise OptionError(
            "--home must be an address such as ws://homeassistant.local:8123/api/websocket. "
            f"The token goes in the environment variable {TOKEN_VARIABLE}."
        )
    return f"{_SCHEMES[parts.scheme]}://{parts.netloc}{parts.path.rstrip('/') or '/api/websocket'}"


@contextlib.contextmanager
def connected(address: str) -> Iterator["Link"]:
    url, token = websocket_url(address), os.environ.get(TOKEN_VARIABLE, "").strip()
    if not token:
        raise DecoderError(
            f"{url}: there is no token. Create a long-lived access token in Home Assistant, as an "
            f"administrator, and put it in the environment variable {TOKEN_VARIABLE}."
        )
    try:
        with connect(url, proxy=None, max_size=_LARGEST_MESSAGE) as socket:
            yield Link(socket, url, token)
    except (OSError, WebSocketException) as cause:
        reason = getattr(cause, "strerror", None) or "the connection failed"
        raise UnreachableError(f"{url}: {reason}. Check that Home Assistant runs there.") from None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise UnreachableError(f"{url}: this does not answer as Home Assistant does.") from None


class Link:
    def __init__(self, socket: ClientConnection, url: str, token: str) -> None:
        self._socket = socket
        self._url = url
        self._numbers = itertools.count(1)
        self._has_news = True
        self._answers: list[str] = []
        self._receive(_ANSWER_SECONDS)
        socket.send(json.dumps({"type": "auth", "access_token": token}))
        if self._receive(_ANSWER_SECONDS)["type"] != "auth_ok":
            raise DecoderError(f"{url}: the token in {TOKEN_VARIABLE} was refused. Create another.")
        for event in _EVENTS:
            self._call("subscribe_events", event_type=event)

    def home(self) -> Home:
        had_news, self._has_news = self._has_news, False
        if (self._call("get_config") or {}).get("state", "RUNNING") != "RUNNING":
            raise UnreachableError(f"{self._url}: Home Assistant is starting or stopping.")
        settings = self._call("homeassistant/expose_entity/list")["exposed_entities"]
        exposed = {entity for entity, each in settings.items() if each.get(_ASSISTANT)}
        all_states = self._call("get_states")
        states = [state for state in all_states if state["entity_id"] in exposed]
        identifiers = [state["entity_id"] for state in states]
        entries = self._call("config/entity_registry/get_entries", entity_ids=identifiers) or {}
        devices = {each["id"]: each for each in self._call("config/device_registry/list") or ()}
        triggers = (self._call("conversation/sentences/list") or {}).get("trigger_sentences", ())
        if had_news:  # it takes a call for each automation
            self._answers = [
                text for state in all_states for text in self._answers_of(state["entity_id"])
            ]
        entities = (entity_of(each, entries.get(each["entity_id"]), devices) for each in states)
        return {
            "entities": [each for each in entities if each["name"] or each["aliases"]],
            "triggers": [*triggers, *self._answers],
            "areas": self._call("config/area_registry/list") or [],
            "floors": self._call("config/floor_registry/list") or [],
        }

    def wait_for_news(self, seconds: float) -> bool:
        """Whether a name may have changed. It waits for one message at most."""
        if not self._has_news:
            with contextlib.suppress(TimeoutError):
                self._receive(seconds)
        return self._has_news

    def _answers_of(self, entity: str) -> Iterator[str]:
        domain = entity.partition(".")[0]
        if domain in ("automation", "script"):
            yield from answers_in(self._call(f"{domain}/config", entity_id=entity))

    def _call(self, command: str, **arguments: object) -> Any:
        """None if this version of Home Assistant lacks the command."""
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "type": command, **arguments}))
        while (reply := self._receive(_ANSWER_SECONDS)).get("id") != number:
            pass
        if (reply.get("error") or {}).get("code") == "unauthorized":
            raise DecoderError(f"{self._url}: {TOKEN_VARIABLE} must be an administrator's token.")
        return reply.get("result")

    def _receive(self, seconds: float) -> dict[str, Any]:
        message: dict[str, Any] = json.loads(self._socket.recv(seconds))
        if message["type"] == "event":
            self._has_news |= _is_news(message["event"])
        return message


def _is_news(event: Mapping[str, Any]) -> bool:
    if event.get("event_type") != _STATE_CHANGED:
        return True
    old, new = (event["data"].get(key) for key in ("old_state", "new_state"))
    return not old or not new or name_of_state(old) != name_of_state(new)
