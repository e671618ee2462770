"""One utterance of a stream: its audio so far, and the decision that it has ended.

Times are in ticks, counted from the start of the stream.
"""

from collections.abc import Iterable

import numpy as np
from attrs import evolve, frozen

from decoder import limits
from decoder.acoustics.ctc.model import CtcModel
from decoder.acoustics.interface import Features
from decoder.audio.reading import Samples, load_audio
from decoder.audio.voice_activity import TICKS_PER_SECOND, tick_length
from decoder.grammar import Grammar, Parser
from decoder.recognition.engine import Engine
from decoder.recognition.isolated import decode_isolated
from decoder.recognition.result import Result, Status
from decoder.recognition.verification.verdict import decode_features

# When to decode.
_PAUSE_TICKS = 25  # after the switch went off
_RECHECK_TICKS = 150  # while it stays on, so that noise cannot hold an utterance open
_PARTIAL_TICKS = 20  # the age at which partial words are stale

# How long to wait after the last word.
_HOLD_IF_CLOSED = 25  # the sentence is whole, and no word can follow
_HOLD_IF_OPEN = 55  # it is whole, but could go on
_HOLD_IF_UNSURE = 120  # it is not whole, or something is still sounding


@frozen(eq=False)
class _Reading:
    """What the audio up to the tick `made_at` decodes to, without rescoring."""

    samples: Samples  # at the model's rate
    features: Features
    result: Result
    made_at: int
    words_end: int
    hold: int


class Utterance:
    """Collects ticks, and decodes all of them at each point where the speech may be over."""

    def __init__(
        self, engine: Engine, sample_rate: int, start: int, lead_in: Iterable[Samples]
    ) -> None:
        self._engine = engine
        self._sample_rate = sample_rate
        self._tick_seconds = tick_length(sample_rate) / sample_rate
        self._start = start
        self._ticks = list(lead_in)
        self._last_sound = self._now
        self._reading: _Reading | None = None
        self._recheck_at = self._now + _RECHECK_TICKS
        self._partial = ""
        self._partial_stale_at = self._now

    @property
    def is_pausing(self) -> bool:
        return self._now - self._last_sound >= _PAUSE_TICKS

    def add(self, tick: Samples, is_sound: bool) -> None:
        self._ticks.append(tick)
        if is_sound:
            self._last_sound = self._now

    def has_ended(self) -> bool:
        """Ask after each tick."""
        if len(self._ticks) >= limits.MAX_UTTERANCE_SECONDS * TICKS_PER_SECOND:
            return True
        if self.is_pausing:
            reading = self._read()
            return self._now - reading.words_end >= reading.hold
        if self._now >= self._recheck_at and self._last_sound == self._now:
            return self._now - self._read().words_end >= _HOLD_IF_UNSURE
        return False

    def result(self) -> Result:
        """Ask once, at the end. Only this rescores."""
        reading, engine = self._read(), self._engine
        result = reading.result
        if engine.options.rescore is not None:
            result = decode_features(engine, reading.features, reading.samples, self._offset)
        return evolve(result, duration=len(reading.samples) / engine.model.sample_rate)

    def ticks_after_words(self, result: Result) -> list[Samples]:
        """The audio in which the next utterance may already have begun."""
        return self._ticks[self._words_end(result) - self._start :]

    def partial(self) -> str:
        """The words so far. Their decode is kept apart, so that looking changes no result."""
        if self._reading is not None and self._is_current(self._reading):
            return self._reading.result.text
        if isinstance(self._engine.model, CtcModel):  # a network is too slow to run for a look
            return "" if self._reading is None else self._reading.result.text
        if self._now >= self._partial_stale_at:
            self._partial = self._decode().result.text
            self._partial_stale_at = self._now + _PARTIAL_TICKS
        return self._partial

    @property
    def _now(self) -> int:
        return self._start + len(self._ticks)

    @property
    def _offset(self) -> float:
        """The start, in seconds."""
        return self._start * self._tick_seconds

    def _words_end(self, result: Result) -> int:
        return round(result.words[-1].end / self._tick_seconds) if result.words else self._start

    def _is_current(self, reading: _Reading) -> bool:
        return reading.made_at >= min(self._now, self._last_sound + _PAUSE_TICKS)

    def _read(self) -> _Reading:
        if self._reading is None or not self._is_current(self._reading):
            self._reading = self._decode()
            self._recheck_at = self._now + _RECHECK_TICKS
        return self._reading

    def _decode(self) -> _Reading:
        # The rates differ only after the stream has switched to another kind of model.
        model_rate = self._engine.model.sample_rate
        samples = load_audio(np.concatenate(self._ticks), self._sample_rate, model_rate)
        features = self._engine.model.features(samples)
        if self._engine.options.method is None:
            result = decode_features(self._engine, features, offset=self._offset)
        else:
            result = decode_isolated(self._engine, samples, self._offset)
        hold = _hold_after(result, self._engine.grammar)
        return _Reading(samples, features, result, self._now, self._words_end(result), hold)


def _hold_after(result: Result, grammar: Grammar) -> int:
    if result.status is not Status.OK:
        return _HOLD_IF_UNSURE
    parser = Parser(grammar)
    state = parser.start
    for word in result.words:
        step = parser.step(state, word.word)
        assert step is not None, "an accepted result is a sentence of the grammar"
        state, _ = step
    return _HOLD_IF_OPEN if parser.expected(state) else _HOLD_IF_CLOSED
