"""What the server says to one client of Vosk's protocol."""

import asyncio
import contextlib
import time
from collections import deque
from pathlib import Path

from attrs import field, frozen
from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed
from websockets.frames import CloseCode

from decoder.audio.encodings import PCM16
from decoder.limits import MAX_UNSENT_RESULTS
from decoder.recognition.decoder import Decoder
from decoder.recognition.result import Result, Status
from decoder.server.clients import LINGER_SECONDS, ClientError, log_utterance, while_it_reads
from decoder.server.websocket.call import Call, Timed
from decoder.server.websocket.inbox import Inbox
from decoder.server.websocket.messages import Config, Ending, partial_reply, read_text, result_reply
from decoder.server.websocket.phrases import PhraseDecoders
from decoder.server.workers import Workers, abandon

# The subprotocol of Asterisk's module. When its wait runs out, that module hands the last partial
# text to the dialplan as a sure result, even if it was then rejected. So it is given none.
ASTERISK = "ws"

_REASON_BYTES = 123  # that a closing frame has room for
_NOTHING = Timed(Result(status=Status.SILENCE), 0.0)


@frozen(kw_only=True)
class Service:
    decoder: Decoder
    phrase_decoders: PhraseDecoders
    sample_rate: int  # of a client that names none
    origins: frozenset[str] = frozenset()  # of the pages that may connect
    save: Path | None = None
    workers: Workers = field(factory=Workers)


class Connection:
    def __init__(self, service: Service, socket: ServerConnection) -> None:
        self._service = service
        self._socket = socket
        self._config = Config(sample_rate=service.sample_rate)
        self._inbox = Inbox()
        self._call = Call(service.workers, service.save)
        # A message gets one reply, so when it ends several utterances the later ones wait here.
        self._unsent: deque[Timed] = deque()
        self._asked_at = time.monotonic()

    @property
    def silent_seconds(self) -> float:
        return self._inbox.silent_seconds

    async def converse(self) -> None:
        reading = asyncio.create_task(self._inbox.fill(self._socket))
        tasks = [reading, asyncio.create_task(self._answer())]
        try:
            ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            with contextlib.suppress(ConnectionClosed):
                ended.pop().result()
        finally:
            for task in tasks:
                abandon(task)
            self._call.close()

    async def refuse(self, reason: str) -> None:
        reason = reason.encode(errors="replace")[:_REASON_BYTES].decode(errors="ignore")
        # The client's answer to the closing frame lies behind all else that it has sent.
        discarding = asyncio.create_task(self._discard_messages())
        try:
            async with asyncio.timeout(LINGER_SECONDS):
                await self._socket.close(CloseCode.POLICY_VIOLATION, reason)
        except TimeoutError:
            self._socket.transport.abort()
        finally:
            abandon(discarding)

    async def _discard_messages(self) -> None:
        async for _ in self._socket:
            await asyncio.sleep(0)

    async def _answer(self) -> None:
        while True:
            message = await self._inbox.take()
            self._asked_at = time.monotonic()
            if isinstance(message, bytes):
                await self._hear(message)
            elif isinstance(request := read_text(message, self._config), Config):
                await self._configure(request)
            else:
                await self._finish(request)
                if request is Ending.EOF:
                    return

    async def _configure(self, config: Config) -> None:
        earlier, self._config = self._config, config
        if (config.sample_rate, config.phrases) != (earlier.sample_rate, earlier.phrases):
            self._queue(await self._call.finish())

    async def _hear(self, audio: bytes) -> None:
        if len(audio) % PCM16.sample_bytes:
            raise ClientError("A message has an odd number of bytes. Send 16-bit mono samples.")
        if not self._call.is_open:
            await self._call.open(await self._decoder(), self._config.sample_rate)
        self._queue(await self._call.hear(audio))
        if self._unsent:
            await self._send_result()
        else:
            is_trusted = self._socket.subprotocol != ASTERISK
            await self._send(partial_reply(self._call.partial if is_trusted else ""))

    async def _finish(self, ending: Ending) -> None:
        self._queue(await self._call.finish())
        await self._send_result()
        while ending is Ending.EOF and self._unsent:
            await self._send_result()

    async def _decoder(self) -> Decoder:
        if self._config.phrases:
            return await self._service.phrase_decoders.decoder_of(self._config.phrases)
        return self._service.decoder

    def _queue(self, heard: list[Timed]) -> None:
        for result, _ in heard:
            log_utterance(result, "", result.duration, time.monotonic() - self._asked_at)
        self._unsent += heard
        if len(self._unsent) > 1:  # a rejection must not take the reply that a sentence waits for
            self._unsent = deque(
                [each for each in self._unsent if each.result] or [self._unsent[-1]]
            )
        if len(self._unsent) > MAX_UNSENT_RESULTS:
            raise ClientError("Results come faster than replies. Send smaller messages.")

    async def _send_result(self) -> None:
        result, offset = self._unsent.popleft() if self._unsent else _NOTHING
        await self._send(result_reply(result, self._config, offset))

    async def _send(self, reply: str) -> None:
        async with while_it_reads():
            await self._socket.send(reply)
