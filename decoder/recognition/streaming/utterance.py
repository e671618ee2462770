"""The audio of one utterance of a stream. Its subclasses decide when it has ended.

Audio comes in *ticks* of 10 ms, and every decision is made after a tick. So results cannot depend
on the size of the caller's chunks, or on reading `partial`. Times are in ticks, counted from the
start of the utterance.
"""

import abc
import math
from collections.abc import Iterable

import numpy as np
import soxr

from decoder import limits
from decoder.audio.samples import Samples
from decoder.audio.voice_activity import TICKS_PER_SECOND, Tick, tick_length
from decoder.recognition.archive import Spoken
from decoder.recognition.recogniser import Partial, Recogniser
from decoder.recognition.result import Result, Status, grammar_words
from decoder.recognition.streaming.endpoint import PAUSE_TICKS, Waits, could_go_on


class Utterance(abc.ABC):
    def __init__(
        self,
        recogniser: Recogniser,
        waits: Waits,
        sample_rate: int,
        start: int,
        lead_in: Iterable[Tick],
    ) -> None:
        """It begins with the ticks of `lead_in`, the first of which is the stream's `start`."""
        self.start = start
        self.ticks = list(lead_in)
        self.sample_rate = sample_rate
        self.grammar = recogniser.vocabulary.grammar
        self.partial = Partial()
        self._recogniser = recogniser
        self._waits = waits
        self._tick_seconds = tick_length(sample_rate) / sample_rate
        self._offset = start * self._tick_seconds
        model_rate = recogniser.vocabulary.model.sample_rate
        self._resampler = None
        if model_rate != sample_rate:
            self._resampler = soxr.ResampleStream(sample_rate, model_rate, num_channels=1)
        self._fed = 0
        self._last_sound = len(self.ticks)
        self._peak_level = -math.inf

    @property
    @abc.abstractmethod
    def speech_start(self) -> int | None:
        """The tick at which speech began, or None while the sound may be only a noise."""

    @abc.abstractmethod
    def has_ended(self) -> bool:
        """Whether the speaker has finished. Call it after each tick."""

    @abc.abstractmethod
    def result(self) -> Result:
        """The result if the utterance ends now."""

    @abc.abstractmethod
    def handover(self) -> tuple[int, int]:
        """Two ticks: the earliest that the next utterance may include, and where to listen on."""

    @abc.abstractmethod
    def close(self) -> None:
        """Give back the search that it has borrowed."""

    @property
    def unfinished_sentence(self) -> int | None:
        """The first tick of a spotted sentence that has yet to be heard up to the next pause."""
        return None

    @property
    def has_speech(self) -> bool:
        return self.speech_start is not None

    @property
    def ticks_of_speech(self) -> int:
        return 0 if self.speech_start is None else self._now - self.speech_start

    @property
    def is_only_noise(self) -> bool:
        """Whether the noise had grown louder, and the threshold has now caught up with it."""
        return self._peak_level <= self.ticks[-1].threshold

    @property
    def is_too_long(self) -> bool:
        return self._now >= limits.MAX_UTTERANCE_SECONDS * TICKS_PER_SECOND

    def is_for(self, recogniser: Recogniser, waits: Waits) -> bool:
        return recogniser.vocabulary is self._recogniser.vocabulary and waits == self._waits

    def add(self, tick: Tick) -> None:
        self.ticks.append(tick)
        self._peak_level = max(self._peak_level, tick.level)
        if tick.is_sound:
            self._last_sound = self._now

    def spoken(self) -> Spoken:
        samples = np.concatenate([tick.samples for tick in self.ticks])
        return Spoken(samples=samples, sample_rate=self.sample_rate, grammar=self.grammar.source)

    def result_if_cut_off(self) -> Result:
        """While the speaker goes on, a sentence that could go on too is not known to be whole."""
        result = self.result()
        is_sounding = self._quiet < PAUSE_TICKS
        if not (result and is_sounding and could_go_on(grammar_words(result), self.grammar)):
            return result
        return Result(
            status=Status.INCOMPLETE,
            words=result.words,
            gaps=result.gaps,
            confidence=result.confidence,
            stats=result.stats,
            duration=result.duration,
        )

    @property
    def _now(self) -> int:
        return len(self.ticks)

    @property
    def _quiet(self) -> int:
        return self._now - self._last_sound

    def _new_samples(self) -> Samples:
        """The samples that the model has not had yet, resampled to its rate."""
        new = [tick.samples for tick in self.ticks[self._fed :]]
        samples = np.concatenate([*new, np.empty(0, np.float32)])
        self._fed = self._now
        return self._resampler.resample_chunk(samples) if self._resampler else samples
