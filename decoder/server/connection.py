"""What the server says to one client."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from attrs import frozen
from wyoming.asr import Transcript, TranscriptChunk, TranscriptStart, TranscriptStop
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.ping import Ping, Pong

from decoder.errors import DecoderError
from decoder.limits import MAX_WAIT_SECONDS
from decoder.networks.sequence import SequenceModel
from decoder.recognition.archive import Archive
from decoder.recognition.decoder import Decoder
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.result import Result, Status
from decoder.server.backlog import Backlog
from decoder.server.events import Channel, ClientError
from decoder.server.request import Answer
from decoder.server.workers import Workers

Value = TypeVar("Value")

_LOG = logging.getLogger("decoder")


@frozen(kw_only=True)
class Service:
    decoder: Decoder
    language: str
    info: Info
    archive: Archive | None
    fallback: SequenceModel | None  # transcribes what the grammar rejects
    workers: Workers


class Connection:
    def __init__(self, service: Service, channel: Channel) -> None:
        self._service = service
        self._channel = channel
        self._has_begun = False
        self._backlog: Backlog | None = None
        self._deadline = asyncio.timeout(MAX_WAIT_SECONDS)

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
        async with self._deadline:
            while event := await self._channel.receive():
                await self._answer(event)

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
                    backlog.request.finish, service.fallback, service.archive
                )
                seconds = backlog.pcm.seconds
        self._drop_request()
        _log_utterance(answer, seconds, time.monotonic() - started)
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

    async def _refuse(self, reason: str) -> None:
        self._drop_request()
        _LOG.warning(f"A request was refused. {reason}")
        await self._channel.send_last(Error(reason))

    def _drop_request(self) -> None:
        if self._backlog is not None:
            self._backlog.close()
        self._has_begun, self._backlog = False, None


def _read(from_event: Callable[[Event], Value], event: Event) -> Value:
    try:
        return from_event(event)
    except (LookupError, TypeError, AttributeError):
        raise ClientError(f"The event {event.type} lacks some of its fields.") from None


def _log_utterance(answer: Answer, audio_seconds: float, waited_seconds: float) -> None:
    result = answer.result
    confidence = "" if result.confidence is None else f" {result.confidence:.2f}"
    passed_on = f", passed on as {answer.transcript!r}" if answer.transcript and not result else ""
    times = f"{audio_seconds:.1f} s of audio, answered in {1000 * waited_seconds:.0f} ms"
    heard = f"[{result.status}{confidence}] {result.text!r}{passed_on}"
    _LOG.info(f"{time.strftime('%X')} {heard} ({times})")
