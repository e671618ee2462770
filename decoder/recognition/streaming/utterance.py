"""One utterance of a stream, and the decision that it has ended.

The running search proposes a time at which the sentence may have ended. An *attempt* then decodes
the utterance as if it had, and the result of that decides how much longer to wait. With `spot`, the
pass first *seeks* a sentence among other speech, and nothing counts until it has found one.

Every decision is made after a frame of 10 ms, so results cannot depend on the size of the caller's
chunks, or on reading `partial`. Times are in such frames, counted from the start of the utterance.
"""

import math

from attrs import evolve, frozen

from decoder import limits
from decoder.audio.voice_activity import VAD_FRAME_RATE, VadFrame
from decoder.networks.silero import SURELY_SPEECH, speech_probability
from decoder.recognition.archive import Spoken
from decoder.recognition.recogniser import SHARED_SECONDS, Partial, Recogniser
from decoder.recognition.result import Gap, Result, Status, grammar_words
from decoder.recognition.streaming.endpoint import PAUSE_FRAMES, Waits, cut_off, is_other_speech
from decoder.recognition.streaming.onset import Onset
from decoder.recognition.streaming.sound import Sound
from decoder.recognition.verification.verdict import SURELY_SPOKEN

_RECHECK_FRAMES = 150  # between attempts to end an utterance that noise holds open
_SPARE_FRAMES = 200  # of audio that may be finished in vain, beyond the utterance's own length
_SEEKING_FRAMES = 1_500  # A new utterance then takes over, so that memory stays flat.
_OVERLAP_FRAMES = 120  # The new one hears these again, since a first word may have begun.


@frozen(kw_only=True)
class _Attempt:
    """What the utterance would be if it had ended at the frame `made_at`."""

    result: Result
    made_at: int
    words_end: int
    wait: int


class Utterance:
    def __init__(self, recogniser: Recogniser, waits: Waits, sound: Sound) -> None:
        self.sound = sound
        self.partial = Partial()
        self.speech_start: int | None = None  # It is None while nothing that counts was said.
        self._vocabulary = recogniser.vocabulary
        self._waits = waits
        self._pause = min(PAUSE_FRAMES, waits.closed)
        self._pass = recogniser.open(sound.offset)
        self._onset = None if self._pass.is_seeking else Onset(sound.sample_rate, sound.now)
        self._followed = sound.now
        self._recheck_at = sound.now + _RECHECK_FRAMES
        self._proposed_end = math.inf if self._pass.is_seeking else self._recheck_at
        self._attempt: _Attempt | None = None
        self._frames_finished = 0
        self._other_speech: _Attempt | None = None  # It showed that listening on is no use.

    @property
    def has_speech(self) -> bool:
        return self.speech_start is not None

    @property
    def frames_of_speech(self) -> int:
        return 0 if self.speech_start is None else self.sound.now - self.speech_start

    @property
    def is_too_long(self) -> bool:
        return self.sound.now >= limits.MAX_UTTERANCE_SECONDS * VAD_FRAME_RATE

    def is_for(self, recogniser: Recogniser, waits: Waits) -> bool:
        return recogniser.vocabulary is self._vocabulary and waits == self._waits

    def spoken(self) -> Spoken:
        samples, grammar = self.sound.samples(), self._vocabulary.grammar.source
        return Spoken(samples=samples, sample_rate=self.sound.sample_rate, grammar=grammar)

    def add(self, frame: VadFrame) -> None:
        self.sound.add(frame)
        if self._other_speech is not None:
            return
        if self._onset is not None:
            self.speech_start = self._onset.catch_up(self.sound.frames)
        if self._is_time_to_follow():
            self._follow()
        if self._has_waited_while_seeking():
            self._finish()

    def has_ended(self) -> bool:
        """Whether the speaker has finished. Call it after each frame."""
        now, quiet = self.sound.now, self.sound.quiet
        if self._pass.spotted or quiet >= self._waits.unfinished:
            return True
        if self._pass.is_seeking:
            return now >= _SEEKING_FRAMES and not self.partial.words
        if self._other_speech is not None:
            return self._has_talk_stopped()
        if 0 < quiet < self._pause or (quiet == 0 and now < self._recheck_at):
            return False
        attempt = self._current_attempt()
        if attempt is None and now >= self._proposed_end and self._can_afford_attempt():
            attempt = self._finish()
        if attempt is None:
            return False
        wait = attempt.wait if quiet else max(attempt.wait, self._waits.noisy)
        return now - attempt.words_end >= wait

    def result(self) -> Result:
        """The result if the utterance ends now."""
        if self._other_speech is not None:
            return self._with_the_rest_as_a_gap(self._other_speech)
        if self._pass.spotted and self.sound.quiet < self._pause:
            return self._pass.spotted
        return (self._current_attempt() or self._finish()).result

    def result_if_cut_off(self) -> Result:
        is_sounding = self.sound.quiet < PAUSE_FRAMES
        return cut_off(self.result(), self._vocabulary.grammar) if is_sounding else self.result()

    def handover(self, result: Result) -> tuple[int, int]:
        """Two frames: the earliest that the next utterance may include, and where to listen on."""
        now = self.sound.now
        if self._pass.spotted:
            end = self._words_end(result) - self.sound.frames_in(SHARED_SECONDS)
            return (min(max(end, 1), now),) * 2
        if self._pass.is_seeking and now >= _SEEKING_FRAMES:
            return (now - _OVERLAP_FRAMES,) * 2
        return self._words_end(result), now

    def close(self) -> None:
        """Give back the search that it has borrowed."""
        self._pass.close()

    def _is_time_to_follow(self) -> bool:
        """A pause is followed only while seeking, since a sentence before it may be undecided."""
        sound = self.sound
        is_due = sound.now - self._followed >= sound.frames_in(self._pass.interval)
        if is_due and (sound.quiet < self._pause or self._pass.is_seeking):
            return True
        return sound.quiet == self._pause or self._has_waited_while_seeking()

    def _has_waited_while_seeking(self) -> bool:
        """Whether a sentence that could go on has had all the time in which to do so."""
        return self._pass.is_seeking and self.sound.now >= self._proposed_end

    def _follow(self) -> None:
        self._pass.feed(self.sound.new_samples())
        self._show(self._pass.partial())
        self._followed = self.sound.now
        self._proposed_end = self._likely_end()
        if self.sound.quiet >= self._pause:
            self._recheck_at = self.sound.now + _RECHECK_FRAMES

    def _likely_end(self) -> float:
        partial, waits, grammar = self.partial, self._waits, self._vocabulary.grammar
        words_end = self.sound.frames_in(partial.end)
        if self._pass.is_seeking:
            is_waiting = partial.words and not partial.is_mid_word
            return words_end + waits.after(partial.words, grammar) if is_waiting else math.inf
        if self.sound.quiet < self._pause:
            return words_end + waits.noisy
        wait = waits.open if partial.is_mid_word else waits.after(partial.words, grammar)
        # The running search may have lost its way, so a long pause gets an attempt in any case.
        return min(words_end + wait, self.sound.last_sound + waits.open)

    def _show(self, partial: Partial) -> None:
        """With `spot`, speech begins only with the first word that may be part of a sentence."""
        self.partial = partial
        if self._onset is None:
            has_begun = partial.words or not self._pass.is_seeking
            self.speech_start = (self.speech_start or self.sound.now) if has_begun else None

    def _can_afford_attempt(self) -> bool:
        """Each attempt decodes the whole utterance, so they must get rarer as it gets longer."""
        return self._frames_finished <= self.sound.now + _SPARE_FRAMES

    def _current_attempt(self) -> _Attempt | None:
        """The last attempt, if nothing but silence has come since."""
        needed = min(self.sound.now, self.sound.last_sound + self._pause)
        return self._attempt if self._attempt and self._attempt.made_at >= needed else None

    def _finish(self) -> _Attempt:
        self._pass.feed(self.sound.new_samples())
        result, now = self._pass.finish(), self.sound.now
        if result and self._is_no_voice(result):
            result = Result(status=Status.SILENCE, stats=result.stats, duration=result.duration)
        words_end = self._words_end(result)
        self._show(Partial(words=grammar_words(result), end=words_end * self.sound.frame_seconds))
        self._recheck_at = now + _RECHECK_FRAMES
        if self._pass.is_seeking:
            self._proposed_end = math.inf
        else:
            self._frames_finished += self.sound.frames_in(result.duration)
        wait = self._waits.after_result(result, self._vocabulary.grammar)
        self._attempt = _Attempt(result=result, made_at=now, words_end=words_end, wait=wait)
        if self.has_speech and is_other_speech(result):
            self._other_speech = self._attempt
        return self._attempt

    def _words_end(self, result: Result) -> int:
        return self.sound.frames_in(result.words[-1].end - self.sound.offset) if result.words else 0

    def _with_the_rest_as_a_gap(self, attempt: _Attempt) -> Result:
        sound, result = self.sound, attempt.result
        start, end = sound.time_of(attempt.made_at), sound.time_of(sound.last_sound)
        rest = [Gap(start, end, confidence=0.0)] if end > start else []
        confidence = 0.0 if rest else result.confidence
        duration = sound.now * sound.frame_seconds
        return evolve(result, gaps=(*result.gaps, *rest), confidence=confidence, duration=duration)

    def _is_no_voice(self, result: Result) -> bool:
        """A network can take a faint click for a short word, and only a stream offers it every
        click. So a doubtful result needs a second opinion where no onset of speech was heard.
        """
        is_sure = (result.confidence or 0.0) >= SURELY_SPOKEN
        if is_sure or self.has_speech or self._onset is None:
            return False
        return speech_probability(self.sound.samples(), self.sound.sample_rate) <= 0.5

    def _has_talk_stopped(self) -> bool:
        """Whether only noise is left. The model of voice activity is asked once a second."""
        if self.sound.now % VAD_FRAME_RATE:
            return False
        recent = self.sound.samples(first=max(self.sound.now - self._waits.unfinished, 0))
        return speech_probability(recent, self.sound.sample_rate) < SURELY_SPEECH
