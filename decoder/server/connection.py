"""What the server says to one client."""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, TypeVar

from attrs import frozen
from wyoming.asr import Transcript, TranscriptChunk, TranscriptStart, TranscriptStop
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.ping import Ping, Pong

from decoder.errors import DecoderError
from decoder.limits import MAX_WAIT_SECONDS
from decoder.recognition.archive import Archive
from decoder.recognition.decoder import Decoder
from decoder.recognition.result import Result
from decoder.server.events import Channel, ClientError
from decoder.server.request import Request

Value = TypeVar("Value")

_LOG = logging.getLogger("decoder")


@frozen(kw_only=True)
class Service:
    decoder: Decoder
    language: str
    info: Info
    archive: Archive | None
    worker: Executor  # one thread, so that the event loop never waits long for the GIL


class Connection:
    def __init__(self, service: Service, channel: Channel) -> None:
        self._service = service
        self._channel = channel
        self._request: Request | None = None
        self._partial = ""

    async def run(self) -> None:
        try:
            await self._answer_events()
        except DecoderError as error:
            await self._refuse(str(error))
        except TimeoutError:
            await self._refuse(f"No request was finished within {MAX_WAIT_SECONDS} s.")
        except OSError:
            pass  # the client has gone
        except Exception as error:  # it must not reach the other clients
            await self._refuse(f"This is a bug in the decoder: {error!r}")
        finally:
            self._drop_request()

    async def _answer_events(self) -> None:
        async with asyncio.timeout(MAX_WAIT_SECONDS) as deadline:
            while event := await self._channel.receive():
                await self._answer(event)
                if AudioStop.is_type(event.type):
                    deadline.reschedule(asyncio.get_running_loop().time() + MAX_WAIT_SECONDS)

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

    async def _begin(self) -> Request:
        self._drop_request()
        self._request, self._partial = Request(self._service.decoder), ""
        await self._channel.send(TranscriptStart(language=self._service.language))
        return self._request

    async def _hear(self, chunk: AudioChunk) -> None:
        request = self._request or await self._begin()
        partial = await self._in_worker(request.feed, chunk)
        if partial != self._partial:
            self._partial = partial
            await self._channel.send(TranscriptChunk(partial))

    async def _finish(self) -> None:
        started = time.monotonic()
        request = self._request or await self._begin()
        result = await self._in_worker(request.finish)
        if self._service.archive is not None:
            await self._in_worker(request.save, result, self._service.archive)
        self._drop_request()
        _log_utterance(result, request.seconds, time.monotonic() - started)
        transcript = Transcript(result.text if result else "", language=self._service.language)
        await self._channel.send(transcript, TranscriptStop())

    async def _refuse(self, reason: str) -> None:
        _LOG.warning(f"A request was refused. {reason}")
        await self._channel.send_last(Error(reason))

    def _drop_request(self) -> None:
        if self._request is not None:
            self._service.worker.submit(self._request.close)
            self._request = None

    async def _in_worker(self, function: Callable[..., Value], *arguments: Any) -> Value:
        return await asyncio.wrap_future(self._service.worker.submit(function, *arguments))


def _read(from_event: Callable[[Event], Value], event: Event) -> Value:
    try:
        return from_event(event)
    except (LookupError, TypeError, AttributeError):
        raise ClientError(f"The event {event.type} lacks some of its fields.") from None


def _log_utterance(result: Result, audio_seconds: float, waited_seconds: float) -> None:
    confidence = "" if result.confidence is None else f" {result.confidence:.2f}"
    times = f"{audio_seconds:.1f} s of audio, answered in {1000 * waited_seconds:.0f} ms"
    _LOG.info(f"{time.strftime('%X')} [{result.status}{confidence}] {result.text!r} ({times})")
