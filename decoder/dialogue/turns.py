"""Questions and answers over one source of audio, with or without asyncio."""

import asyncio
import contextlib
import functools
import inspect
import threading
from collections.abc import AsyncIterable, Callable, Iterable, Iterator

from decoder.audio.chunks import Chunk
from decoder.audio.encodings import DEFAULT_ENCODING, encoding_named
from decoder.audio.samples import check_rate
from decoder.dialogue.source import AsyncSource, source_of
from decoder.dialogue.threads import computed
from decoder.dialogue.turn import Conversation, Event, Question, question_of
from decoder.errors import DecoderError, OptionError
from decoder.recognition.archive import Archive
from decoder.recognition.decoder import Decoder
from decoder.recognition.recogniser import checked_decoder, recogniser_of
from decoder.recognition.result import Result
from decoder.recognition.streaming.endpoint import waits_for
from decoder.support.paths import FilePath

OnSpeech = Callable[[], object]

_ENDED = "The audio has ended, so there is no answer."


class Turns:
    """The turns of one conversation. Audio that one turn does not need is kept for the next.

    Args:
        chunks: The audio, as an iterable or an async iterable of what `Stream.feed` takes.
        sample_rate: In Hz.
        encoding: Of chunks that are bytes: `pcm16`, `float32`, `mulaw` or `alaw`.
        save: A folder in which to keep each answer, with a manifest of them all.
    """

    def __init__(
        self,
        chunks: Iterable[Chunk] | AsyncIterable[Chunk],
        sample_rate: float,
        *,
        encoding: str = DEFAULT_ENCODING,
        save: FilePath | None = None,
    ) -> None:
        check_rate(sample_rate, "The turns")
        self._source = source_of(chunks)
        raw = encoding_named(encoding)
        self._conversation = Conversation(sample_rate, raw, None if save is None else Archive(save))
        self._listening = threading.Lock()
        self._has_used_worker = False

    def listen(
        self,
        decoder: Decoder,
        *,
        timeout: float | None = None,
        pause: float | None = None,
        max_speech: float | None = None,
        on_speech: OnSpeech | None = None,
    ) -> Result:
        """Wait for one answer. All times are seconds of audio, whatever the clock says.

        Args:
            decoder: What may be said.
            timeout: If no speech begins within it, the status is `silence`.
            pause: The least silence that ends the answer, as for `Decoder.stream`.
            max_speech: The answer is cut off when it has lasted so long.
            on_speech: Called once, with no arguments, when somebody begins to speak.

        Raises:
            EOFError: The audio ended before an answer or the timeout.
        """
        if isinstance(self._source, AsyncSource):
            raise OptionError("These chunks are asynchronous. Call `await turns.alisten(...)`.")
        question = _question(decoder, timeout, pause, max_speech, on_speech)
        with self._one_turn():
            self._wait_for_worker()
            while not isinstance(event := self._conversation.advance(question), Result):
                if event is Event.NEEDS_AUDIO:
                    self._conversation.put(self._source.read())
                elif event is Event.AUDIO_ENDED:
                    raise EOFError(_ENDED)
                elif event is Event.SPEECH_BEGAN and on_speech is not None:
                    on_speech()
            self._conversation.save()
            self._conversation.claim()
        return event

    async def alisten(
        self,
        decoder: Decoder,
        *,
        timeout: float | None = None,
        pause: float | None = None,
        max_speech: float | None = None,
        on_speech: OnSpeech | None = None,
    ) -> Result:
        """As `listen`, but the decoding is done on another thread. `on_speech` may be async.

        If it is cancelled, no audio is lost: the next turn hears any speech that had begun.
        """
        question = _question(decoder, timeout, pause, max_speech, on_speech)
        advance = functools.partial(self._conversation.advance, question)
        with self._one_turn():
            self._has_used_worker = True
            while not isinstance(event := await asyncio.wrap_future(computed(advance)), Result):
                if event is Event.NEEDS_AUDIO:
                    self._conversation.put(await self._source.aread())
                elif event is Event.AUDIO_ENDED:
                    raise EOFError(_ENDED)
                elif event is Event.SPEECH_BEGAN and on_speech is not None:
                    await _called(on_speech)
            if self._conversation.has_answer_to_save:
                await asyncio.wrap_future(computed(self._conversation.save))
            self._conversation.claim()
        return event

    def discard(self) -> None:
        """Drop the audio that has arrived so far, such as what was recorded during a prompt.

        That is all that was read from the chunks and not used, and all that waits in the chunks of
        a `microphone_feed`. Any other source must drop what waits in it by itself.
        """
        with self._one_turn():
            self._source.discard_backlog()
            if self._source.has_arrival:
                self._conversation.put(self._source.read())
            self._conversation.discard()

    @contextlib.contextmanager
    def _one_turn(self) -> Iterator[None]:
        if not self._listening.acquire(blocking=False):
            raise DecoderError("These turns are listening already. Wait for that answer first.")
        try:
            yield
        finally:
            self._listening.release()

    def _wait_for_worker(self) -> None:
        """It may still be on a step of a cancelled turn. It does its work in order."""
        if self._has_used_worker:
            computed(lambda: None).result()
            self._has_used_worker = False


async def _called(function: OnSpeech) -> None:
    if inspect.isawaitable(outcome := function()):
        await outcome


def _question(
    decoder: Decoder,
    timeout: float | None,
    pause: float | None,
    max_speech: float | None,
    on_speech: object,
) -> Question:
    if on_speech is not None and not callable(on_speech):
        raise OptionError(f"on_speech must be a function, not {on_speech!r}. Leave out the ().")
    recogniser = recogniser_of(checked_decoder(decoder))
    return question_of(recogniser, waits_for(pause), timeout, max_speech)
