"""A stand-in for the websocket API of Home Assistant, on loopback."""

import contextlib
import json
import threading

from websockets.exceptions import ConnectionClosed
from websockets.sync.server import ServerConnection, serve

TOKEN = "a-secret-for-tests"


class StandIn:
    def __init__(
        self,
        names: dict[str, object],
        areas: list[dict[str, object]],
        answers: dict[str, object] | None = None,
    ) -> None:
        """`names` are by entity, and one that ends in `hidden` is not exposed.

        `answers` are those to any other commands.
        """
        self.answers = answers or {}
        self.names = names
        self.areas = areas
        self.port = 0
        self._clients: set[ServerConnection] = set()

    @property
    def url(self) -> str:
        return f"ws://127.0.0.1:{self.port}/api/websocket"

    def __enter__(self) -> "StandIn":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        """After the first time, on the same port."""
        self._server = serve(self._talk, "127.0.0.1", self.port)
        self.port = self._server.socket.getsockname()[1]
        threading.Thread(target=self._server.serve_forever, daemon=True).start()

    def stop(self) -> None:
        for client in list(self._clients):
            client.close()
        self._server.shutdown()

    def rename(self, entity: str, name: str) -> None:
        self.names[entity] = name
        event = {"event_type": "entity_registry_updated", "data": {"entity_id": entity}}
        for client in list(self._clients):
            with contextlib.suppress(ConnectionClosed):
                client.send(json.dumps({"id": 1, "type": "event", "event": event}))

    def _talk(self, client: ServerConnection) -> None:
        with contextlib.suppress(ConnectionClosed):
            client.send(json.dumps({"type": "auth_required"}))
            is_known = json.loads(client.recv())["access_token"] == TOKEN
            client.send(json.dumps({"type": "auth_ok" if is_known else "auth_invalid"}))
            self._clients.add(client)
            for message in map(json.loads, client if is_known else ()):
                result = self._result_of(message["type"])
                client.send(json.dumps({"id": message["id"], "type": "result", "result": result}))
        self._clients.discard(client)

    def _result_of(self, command: str) -> object:
        names = dict(self.names)
        match command:
            case "homeassistant/expose_entity/list":
                exposed = {each: {"conversation": not each.endswith("hidden")} for each in names}
                return {"exposed_entities": exposed}
            case "get_states":
                return [
                    {"entity_id": entity, "attributes": {"friendly_name": name}}
                    for entity, name in names.items()
                ]
            case "config/area_registry/list":
                return self.areas
        return self.answers.get(command)
