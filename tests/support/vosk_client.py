"""Calls to a `decoder serve` process, made as the clients of Vosk's server make them."""

import asyncio
import json
import time
from typing import Any, NamedTuple

from websockets.asyncio.client import connect

EOF = '{"eof" : 1}'
WEBSOCKET = ("--uri", "ws://127.0.0.1:0")


class Call(NamedTuple):
    replies: list[dict[str, Any]]
    delays: list[float]  # seconds from when each message of audio was due until its reply

    @property
    def results(self) -> list[dict[str, Any]]:
        return [reply for reply in self.replies if "partial" not in reply]

    @property
    def texts(self) -> list[str]:
        return [result["text"] for result in self.results if result["text"]]


async def call(
    uri: str,
    audio: bytes,
    config: dict[str, Any] | None = None,
    *,
    size: int = 3200,
    interval: float = 0.0,
    **options: Any,
) -> Call:
    """Each message of `size` bytes waits for the last reply, and is due after `interval` s."""
    replies, delays = [], []
    async with connect(uri, proxy=None, **options) as socket:
        if config is not None:
            await socket.send(json.dumps({"config": config}))
        started = time.monotonic()
        for number, start in enumerate(range(0, len(audio), size), start=1):
            due = started + number * interval
            await asyncio.sleep(due - time.monotonic())
            await socket.send(audio[start : start + size])
            replies.append(json.loads(await socket.recv()))
            delays.append(time.monotonic() - due)
        await socket.send(EOF)
        replies += [json.loads(reply) async for reply in socket]
    return Call(replies, delays)
