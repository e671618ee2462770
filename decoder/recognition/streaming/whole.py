"""An utterance that is decoded as one sentence, and the decision that it has ended.

The running search proposes a time at which the sentence may have ended. An *attempt* then decodes
the utterance as if it had, and the result of that decides how much longer to wait.
"""

import math
from collections.abc import Iterable

import numpy as np
from attrs import evolve, frozen

from decoder.audio.voice_activity import TICKS_PER_SECOND, Tick
from decoder.networks.silero import SURELY_SPEECH, speech_probability
from decoder.recognition.recogniser import Partial, Recogniser
from decoder.recognition.result import Gap, Result, Status, grammar_words
from decoder.recognition.streaming.endpoint import PAUSE_TICKS, Waits
from decoder.recognition.streaming.onset import Onset
from decoder.recognition.streaming.utterance import Utterance
from decoder.recognition.verification.verdict import SURELY_SPOKEN

_RECHECK_TICKS = 150  # between attempts to end an utterance that noise holds open
_STRAY_TICKS = 50  # by which the words of a rejected guess may end before the speech does
_SURELY_UNEXPLAINED = 0.005  # the confidence of some gaps together
_OTHER_SPEECH_SECONDS = 0.8  # of such gaps; less could be a word that the attempt cut in two
_SPARE_TICKS = 200  # of audio that may be finished in vain, beyond the utterance's own length


@frozen(kw_only=True)
class _Attempt:
    """What the utterance would be if it had ended at the tick `made_at`."""

    result: Result
    made_at: int
    words_end: int
    wait: int


class WholeUtterance(Utterance):
    def __init__(
        self,
        recogniser: Recogniser,
        waits: Waits,
        sample_rate: int,
        start: int,
        lead_in: Iterable[Tick],
    ) -> None:
        super().__init__(recogniser, waits, sample_rate, start, lead_in)
        self._pause = min(PAUSE_TICKS, waits.closed)
        self._pass = recogniser.open(self._offset)
        self._interval = round(self._pass.interval / self._tick_seconds)
        self._onset = Onset(sample_rate, first_tick=self._now)
        self._followed = self._now
        self._proposed_end = self._recheck_at = self._now + _RECHECK_TICKS
        self._attempt: _Attempt | None = None
        self._ticks_finished = 0
        self._other_speech: _Attempt | None = None  # that showed there is no point in listening on

    @property
    def speech_start(self) -> int | None:
        return self._onset.tick

    def add(self, tick: Tick) -> None:
        super().add(tick)
        if self._other_speech is not None:
            return
        self._onset.catch_up(self.ticks)
        quiet = self._quiet
        is_due = quiet < self._pause and self._now - self._followed >= self._interval
        if is_due or quiet == self._pause:
            self._follow()

    def has_ended(self) -> bool:
        quiet = self._quiet
        if quiet >= self._waits.unfinished:
            return True
        if self._other_speech is not None:
            return self._has_talk_stopped()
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
        if self._other_speech is None:
            return (self._current_attempt() or self._finish()).result
        result, judged = self._other_speech.result, self._other_speech.made_at
        start, end = (
            round(self._offset + each * self._tick_seconds, 6)
            for each in (judged, self._last_sound)
        )
        rest = [Gap(start, end, confidence=0.0)] if end > start else []
        confidence = 0.0 if rest else result.confidence
        duration = self._now * self._tick_seconds
        return evolve(result, gaps=(*result.gaps, *rest), confidence=confidence, duration=duration)

    def handover(self) -> tuple[int, int]:
        attempt = self._other_speech or self._current_attempt() or self._finish()
        return attempt.words_end, self._now

    def close(self) -> None:
        self._pass.close()

    def _follow(self) -> None:
        self._pass.feed(self._new_samples())
        self.partial = partial = self._pass.partial()
        self._followed = self._now
        words_end = round(partial.end / self._tick_seconds)
        if self._quiet < self._pause:
            self._proposed_end = words_end + self._waits.noisy
            return
        self._recheck_at = self._now + _RECHECK_TICKS
        waits = self._waits
        wait = waits.open if partial.is_mid_word else waits.after(partial.words, self.grammar)
        # The running search may have lost its way, so a long pause gets an attempt in any case.
        self._proposed_end = min(words_end + wait, self._last_sound + waits.open)

    def _can_afford_attempt(self) -> bool:
        """Each attempt decodes the whole utterance, so they must get rarer as it gets longer."""
        return self._ticks_finished <= self._now + _SPARE_TICKS

    def _current_attempt(self) -> _Attempt | None:
        """The last attempt, if nothing but silence has come since."""
        needed = min(self._now, self._last_sound + self._pause)
        return self._attempt if self._attempt and self._attempt.made_at >= needed else None

    def _finish(self) -> _Attempt:
        self._pass.feed(self._new_samples())
        result = self._pass.finish()
        if result and self._is_no_voice(result):
            result = Result(status=Status.SILENCE, stats=result.stats, duration=result.duration)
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
        if self.has_speech and _is_other_speech(result):
            self._other_speech = self._attempt
        return self._attempt

    def _is_no_voice(self, result: Result) -> bool:
        """With no louder speech beside it, a network can take a faint click for a short word."""
        if self.has_speech or (result.confidence or 0.0) >= SURELY_SPOKEN:
            return False
        return speech_probability(self.spoken().samples, self.sample_rate) <= 0.5

    def _has_talk_stopped(self) -> bool:
        """Whether only noise is left. The model of voice activity is asked once a second."""
        if self._now % TICKS_PER_SECOND:
            return False
        recent = np.concatenate([tick.samples for tick in self.ticks[-self._waits.unfinished :]])
        return speech_probability(recent, self.sample_rate) < SURELY_SPEECH

    def _wait_after(self, result: Result) -> int:
        if result:
            return self._waits.after(grammar_words(result), self.grammar)
        if result.status is Status.SILENCE:
            return 0
        return self._waits.unfinished + _STRAY_TICKS


def _is_other_speech(result: Result) -> bool:
    """Whether so much speech lies outside the grammar that nothing said later can mend it."""
    spoiling = [gap for gap in result.gaps if gap.confidence < 0.5]
    is_long = sum(gap.end - gap.start for gap in spoiling) >= _OTHER_SPEECH_SECONDS
    is_sure = math.prod(gap.confidence for gap in spoiling) < _SURELY_UNEXPLAINED
    return result.status is Status.REJECTED and is_long and is_sure
