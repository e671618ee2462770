"""What the server says to one client."""

import asyncio
import contextlib
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from attrs import field, frozen
from wyoming.asr import Transcript, TranscriptChunk, TranscriptStart, TranscriptStop
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.ping import Ping, Pong

from decoder.limits import MAX_WAIT_SECONDS
from decoder.networks.sequence import SequenceModel
from decoder.recognition.archive import Archive
from decoder.recognition.decoder import Decoder
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.result import Result, Status
from decoder.server.clients import ClientError, log_utterance
from decoder.server.workers import Workers
from decoder.server.wyoming.backlog import Backlog
from decoder.server.wyoming.events import Channel
from decoder.server.wyoming.request import Answer

Value = TypeVar("Value")


@frozen(kw_only=True)
class Service:
    decoder: Decoder
    language: str
    info: Info
    archive: Archive | None
    fallback: SequenceModel | None  # transcribes what the grammar rejects
    workers: Workers = field(factory=Workers)


class Connection:
    def __init__(self, service: Service, channel: Channel) -> None:
        self._service = service
        self._channel = channel
        self._has_begun = False
        self._backlog: Backlog | None = None
        self._deadline = asyncio.timeout(MAX_WAIT_SECONDS)

    @property
    def silent_seconds(self) -> float:
        return self._channel.silent_seconds

    async def converse(self) -> None:
        try:
            async with self._deadline:
                while event := await self._channel.receive():
                    await self._answer(event)
        except TimeoutError:
            raise ClientError(f"No request was finished within {MAX_WAIT_SECONDS} s.") from None
        finally:
            self._drop_request()

    async def refuse(self, reason: str) -> None:
        await self._channel.send_last(Error(reason))

    async def _answer(self, event: Event) -> None:
        """Other events are dropped, as the protocol asks."""
        if Describe.is_type(event.type):
            await self._channel.send(self._service.info)
        elif Ping.is_type(event.type):
            await self._channel.send(Pong(_read(Ping.from_event, event).text))
        elif AudioStart.is_type(event.type):
            await self._begin()
        elif AudioChunk.is_type(event.type):
            await self._hear(_read(AudioChunk.from_event, event))
        elif AudioStop.is_type(event.type):
            await self._finish()

    async def _begin(self) -> None:
        self._drop_request()
        self._has_begun = True
        await self._channel.send(TranscriptStart(language=self._service.language))

    async def _hear(self, chunk: AudioChunk) -> None:
        if not self._has_begun:
            await self._begin()
        if self._backlog is None:
            recogniser = recogniser_of(self._service.decoder)
            self._backlog = Backlog(recogniser, chunk, self._service.workers, self._send_partial)
        self._backlog.add(chunk)
        if self._backlog.is_full:
            left = (self._deadline.when() or 0.0) - asyncio.get_running_loop().time()
            with self._on_our_time(then_left=left):
                await self._backlog.catch_up()

    async def _finish(self) -> None:
        started, service = time.monotonic(), self._service
        if not self._has_begun:
            await self._begin()
        answer, seconds = Answer(Result(status=Status.SILENCE), ""), 0.0
        with self._on_our_time(then_left=MAX_WAIT_SECONDS):
            if backlog := self._backlog:
                await backlog.catch_up()
                answer = await backlog.in_worker(
                    backlog.request.finish, service.fallback, service.language, service.archive
                )
                seconds = backlog.pcm.seconds
        self._drop_request()
        log_utterance(answer.result, answer.transcript, seconds, time.monotonic() - started)
        await self._channel.send(
            Transcript(answer.transcript, language=service.language), TranscriptStop()
        )

    async def _send_partial(self, text: str) -> None:
        await self._channel.send(TranscriptChunk(text))

    @contextlib.contextmanager
    def _on_our_time(self, then_left: float) -> Iterator[None]:
        """The client's time limit stands still while it waits for the decoder."""
        self._deadline.reschedule(None)
        yield
        self._deadline.reschedule(asyncio.get_running_loop().time() + then_left)

    def _drop_request(self) -> None:
        if self._backlog is not None:
            self._backlog.close()
        self._has_begun, self._backlog = False, None


def _read(from_event: Callable[[Event], Value], event: Event) -> Value:
    try:
        return from_event(event)
    except (LookupError, TypeError, AttributeError):
        raise ClientError(f"The event {event.type} lacks some of its fields.") from None
