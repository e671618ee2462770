"""One utterance of a stream, and the decision that it has ended.

The running search proposes an end, and finishing the pass confirms it or not. All of it is driven
by the ticks alone, so it cannot depend on the chunks or on who looks. Times are in ticks, counted
from the start of the utterance.
"""

import math
from collections.abc import Iterable

import numpy as np
import soxr
from attrs import frozen

from decoder import limits
from decoder.audio.voice_activity import TICKS_PER_SECOND, Tick, tick_length
from decoder.recognition.recogniser import Partial, Recogniser
from decoder.recognition.result import Result, Status, grammar_words
from decoder.recognition.streaming.endpoint import Waits, could_go_on
from decoder.recognition.streaming.onset import Onset

_PAUSE_TICKS = 25  # without voice activity
_RECHECK_TICKS = 150  # between attempts to end an utterance that noise holds open
_STRAY_TICKS = 50  # by which the words of a rejected guess may end before the speech does
_SPARE_TICKS = 200  # of audio that may be finished in vain, beyond the utterance's own length


@frozen(kw_only=True)
class _Attempt:
    """What the utterance would be if it had ended at the tick `made_at`."""

    result: Result
    made_at: int
    words_end: int
    wait: int


class Utterance:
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
        self.partial = Partial()
        self.sample_rate = sample_rate
        self._recogniser = recogniser
        self._waits = waits
        self._pause = min(_PAUSE_TICKS, waits.closed)
        self.grammar = recogniser.vocabulary.grammar
        self._tick_seconds = tick_length(sample_rate) / sample_rate
        self._offset = start * self._tick_seconds
        self._pass = recogniser.open(self._offset)
        self._interval = round(self._pass.interval / self._tick_seconds)
        # The rates differ only after the stream has switched to another kind of model.
        model_rate = recogniser.vocabulary.model.sample_rate
        self._resampler = None
        if model_rate != sample_rate:
            self._resampler = soxr.ResampleStream(sample_rate, model_rate, num_channels=1)

        self.ticks = list(lead_in)
        self._fed = 0
        self._last_sound = self._followed = len(self.ticks)
        self._proposed_end = self._recheck_at = self._now + _RECHECK_TICKS
        self._attempt: _Attempt | None = None
        self._ticks_finished = 0
        self._peak_level = -math.inf
        self._onset = Onset(sample_rate, first_tick=len(self.ticks))

    @property
    def has_speech(self) -> bool:
        return self._onset.tick is not None

    @property
    def ticks_of_speech(self) -> int:
        """Since it began."""
        return 0 if self._onset.tick is None else self._now - self._onset.tick

    @property
    def is_only_noise(self) -> bool:
        """Whether the noise had grown louder, and the threshold has now caught up with it."""
        return self._peak_level <= self.ticks[-1].threshold

    def is_for(self, recogniser: Recogniser, waits: Waits) -> bool:
        return recogniser is self._recogniser and waits == self._waits

    def add(self, tick: Tick) -> None:
        self.ticks.append(tick)
        self._onset.catch_up(self.ticks)
        self._peak_level = max(self._peak_level, tick.level)
        if tick.is_sound:
            self._last_sound = self._now
        quiet = self._now - self._last_sound
        is_due = quiet < self._pause and self._now - self._followed >= self._interval
        if is_due or quiet == self._pause:
            self._follow()

    def has_ended(self) -> bool:
        """Ask after each tick."""
        quiet = self._now - self._last_sound
        if quiet >= self._waits.unfinished:
            return True
        if 0 < quiet < self._pause or (quiet == 0 and self._now < self._recheck_at):
            return False
        attempt = self._current_attempt()
        if attempt is None and self._now >= self._proposed_end and self._can_afford_attempt():
            attempt = self._finish()
        if attempt is None:
            return False
        wait = attempt.wait if quiet else max(attempt.wait, self._waits.noisy)
        return self._now - attempt.words_end >= wait

    def result(self) -> Result:
        return (self._current_attempt() or self._finish()).result

    def result_if_cut_off(self) -> Result:
        """While the speaker goes on, a sentence that could go on too is not known to be whole."""
        result = self.result()
        is_sounding = self._now - self._last_sound < _PAUSE_TICKS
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
    def is_too_long(self) -> bool:
        return self._now >= limits.MAX_UTTERANCE_SECONDS * TICKS_PER_SECOND

    def ticks_after_words(self) -> list[Tick]:
        """The audio in which the next utterance may already have begun."""
        return self.ticks[(self._current_attempt() or self._finish()).words_end :]

    def close(self) -> None:
        self._pass.close()

    @property
    def _now(self) -> int:
        return len(self.ticks)

    def _follow(self) -> None:
        self._feed()
        self.partial = partial = self._pass.partial()
        self._followed = self._now
        words_end = round(partial.end / self._tick_seconds)
        if self._now - self._last_sound < self._pause:
            self._proposed_end = words_end + self._waits.noisy
            return
        self._recheck_at = self._now + _RECHECK_TICKS
        waits = self._waits
        wait = waits.open if partial.is_mid_word else waits.after(partial.words, self.grammar)
        # The running search may have lost its way, so a long pause gets an attempt in any case.
        self._proposed_end = min(words_end + wait, self._last_sound + waits.open)

    def _can_afford_attempt(self) -> bool:
        """This keeps the cost of an utterance linear in its length, however often it pauses."""
        return self._ticks_finished <= self._now + _SPARE_TICKS

    def _current_attempt(self) -> _Attempt | None:
        """The last one, if nothing but silence has come since."""
        needed = min(self._now, self._last_sound + self._pause)
        return self._attempt if self._attempt and self._attempt.made_at >= needed else None

    def _finish(self) -> _Attempt:
        self._feed()
        result = self._pass.finish()
        words = grammar_words(result)
        seconds = result.words[-1].end - self._offset if words else 0.0
        self.partial = Partial(words=words, end=seconds)
        self._ticks_finished += self._now
        self._recheck_at = self._now + _RECHECK_TICKS
        self._attempt = _Attempt(
            result=result,
            made_at=self._now,
            words_end=round(seconds / self._tick_seconds),
            wait=self._wait_after(result),
        )
        return self._attempt

    def _wait_after(self, result: Result) -> int:
        if result:
            return self._waits.after(grammar_words(result), self.grammar)
        if result.status is Status.SILENCE:
            return 0
        return self._waits.unfinished + _STRAY_TICKS

    def _feed(self) -> None:
        if self._fed < self._now:
            samples = np.concatenate([tick.samples for tick in self.ticks[self._fed :]])
            self._pass.feed(self._resampler.resample_chunk(samples) if self._resampler else samples)
            self._fed = self._now
