"""Audio without end, as one result for each utterance."""

from collections import deque
from typing import Protocol, runtime_checkable

from attrs import evolve

from decoder.audio.chunks import AfterGap, Chunk, TickCutter
from decoder.audio.samples import Samples
from decoder.audio.voice_activity import VoiceActivity
from decoder.errors import DecoderError, OptionError
from decoder.recognition.recogniser import Recogniser
from decoder.recognition.result import Result, Status
from decoder.recognition.streaming.endpoint import waits_for
from decoder.recognition.streaming.utterance import Utterance

_LEAD_IN_TICKS = 50  # kept from before the voice activity, since speech begins softly


@runtime_checkable
class _Decoder(Protocol):
    """A `Decoder`, which stands above this module. Its recogniser changes with its words."""

    _recogniser: Recogniser


class Stream:
    """Finds utterances in audio as it arrives, and decodes each as a file would be decoded.

    Make one with `Decoder.stream`, and use it from one thread at a time. Results do not depend
    on how the audio is cut into chunks, and their times count from the start of the stream.
    """

    def __init__(self, decoder: _Decoder, sample_rate: float, pause: float | None = None) -> None:
        self._waits = waits_for(pause)
        self._decoder = _checked(decoder)
        self._rate = decoder._recogniser.vocabulary.model.sample_rate
        self._cutter = TickCutter(sample_rate, self._rate)
        self._voice = VoiceActivity()
        self._lead_in: deque[Samples] = deque(maxlen=_LEAD_IN_TICKS)
        self._tick_count = 0
        self._utterance: Utterance | None = None
        self._peak_level = 0.0  # of the utterance, in decibels
        self._last_gap = -1  # the tick before which audio was lost
        self._is_finished = False

    @property
    def partial(self) -> str:
        """The words so far, which may yet change. Reading it costs nothing."""
        return "" if self._utterance is None else " ".join(self._utterance.partial.words)

    @property
    def is_speaking(self) -> bool:
        """Whether an utterance is under way. It may yet turn out to be a noise."""
        return self._utterance is not None

    def feed(self, chunk: Chunk) -> list[Result]:
        """Hear more audio, and return a result for each utterance that ended in it.

        `chunk` is an array of shape (frames,) or (frames, channels), or bytes of mono 16-bit
        little-endian samples. Floats are clipped to [-1, 1].

        Raises:
            AudioError: The chunk cannot be used. The stream stays as it was.
            DecoderError: The stream is finished.
        """
        if self._is_finished:
            raise DecoderError("This stream is finished. Start another with Decoder.stream().")
        if isinstance(chunk, AfterGap):
            self._last_gap = self._tick_count
        return self._hear(self._cutter.feed(chunk))

    def finish(self) -> list[Result]:
        """End the stream, and return the results that were still pending."""
        if self._is_finished:
            return []
        self._is_finished = True
        results = self._hear(self._cutter.finish())
        if self._utterance is not None:
            results.extend(self._close(self._utterance))
        return results

    def reset(self) -> None:
        """Drop the utterance under way. The clock and the estimate of the noise are kept."""
        self._lead_in.clear()
        if self._utterance is not None:
            self._drop(self._utterance)

    def switch(self, decoder: _Decoder) -> None:
        """Use another `Decoder`, from the next utterance that begins."""
        self._decoder = _checked(decoder)

    def _hear(self, ticks: Samples) -> list[Result]:
        # A view of a tick would keep its whole chunk in memory.
        return [result for tick in ticks for result in self._step(tick.copy())]

    def _step(self, tick: Samples) -> list[Result]:
        is_sound = self._voice.step(tick)
        if self._utterance is None and is_sound:
            start = self._tick_count - len(self._lead_in)
            recogniser = self._decoder._recogniser
            self._utterance = Utterance(recogniser, self._waits, self._rate, start, self._lead_in)
            self._peak_level = self._voice.level
        self._tick_count += 1
        self._lead_in.append(tick)
        if self._utterance is None:
            return []

        self._utterance.add(tick, is_sound)
        self._peak_level = max(self._peak_level, self._voice.level)
        if self._peak_level <= self._voice.threshold:
            self._drop(self._utterance)  # the noise grew louder, and the threshold has caught up
            return []
        return self._close(self._utterance) if self._utterance.has_ended() else []

    def _close(self, utterance: Utterance) -> list[Result]:
        result = utterance.result()
        if result and self._last_gap >= utterance.start:
            result = evolve(result, status=Status.REJECTED)  # any word may be missing
        self._lead_in = deque(utterance.ticks_after_words(), maxlen=_LEAD_IN_TICKS)
        self._drop(utterance)
        return [] if result.status is Status.SILENCE else [result]

    def _drop(self, utterance: Utterance) -> None:
        utterance.close()
        self._utterance = None


def _checked(decoder: _Decoder) -> _Decoder:
    if not isinstance(decoder, _Decoder):
        raise OptionError(
            f"A stream needs a Decoder, not {type(decoder).__name__}. "
            'Make one first, as in Decoder("commands.lark").'
        )
    decoder._recogniser.open().close()  # a model that takes no audio says so now
    return decoder
