"""Cutting endless audio into utterances, one tick at a time. Streams and turns both drive it."""

from collections import deque
from collections.abc import Iterable

from attrs import evolve, frozen

from decoder.audio.chunks import AfterGap, Chunk, TickCutter
from decoder.audio.encodings import Encoding
from decoder.audio.samples import Samples
from decoder.audio.voice_activity import TICKS_PER_SECOND, Tick, VoiceActivity
from decoder.recognition.recogniser import Recogniser
from decoder.recognition.result import Result, Status
from decoder.recognition.spotting.spotter import Spotter
from decoder.recognition.streaming.endpoint import Waits
from decoder.recognition.streaming.spotted import SpottedUtterance
from decoder.recognition.streaming.utterance import Utterance
from decoder.recognition.streaming.whole import WholeUtterance

_LEAD_IN_TICKS = TICKS_PER_SECOND // 2  # kept from before the sound, since speech begins softly


@frozen(eq=False, kw_only=True)
class Heard:
    """An utterance that has ended."""

    result: Result
    utterance: Utterance


def begin_utterance(
    recogniser: Recogniser, waits: Waits, sample_rate: int, start: int, lead_in: Iterable[Tick]
) -> Utterance:
    if isinstance(recogniser, Spotter):
        return SpottedUtterance(recogniser, waits, sample_rate, start, lead_in)
    return WholeUtterance(recogniser, waits, sample_rate, start, lead_in)


class Segmenter:
    """Audio waits inside it until `step` is called, so a caller can stop after any tick."""

    def __init__(self, source_rate: float, encoding: Encoding, sample_rate: int) -> None:
        """The audio comes at `source_rate`, and is heard at `sample_rate`."""
        self.sample_rate = sample_rate
        self.clock = 0  # ticks that have been heard
        self.utterance: Utterance | None = None
        self._cutter = TickCutter(source_rate, sample_rate, encoding)
        self._voice = VoiceActivity()
        self._unheard: deque[Samples] = deque()
        self._again: deque[Tick] = deque()  # taken back by `rewind`, and heard before the unheard
        self._lead_in: deque[Tick] = deque(maxlen=_LEAD_IN_TICKS)
        self._last_gap = -1  # the tick before which audio was lost
        self._spotted = range(0)  # ticks of a spotted sentence, to hear again as ordinary speech

    @property
    def has_audio(self) -> bool:
        return bool(self._again or self._unheard)

    def take(self, chunk: Chunk) -> None:
        ticks = self._cutter.feed(chunk)
        if isinstance(chunk, AfterGap):
            self._last_gap = self.clock + len(self._again) + len(self._unheard)
        self._unheard.extend(ticks)

    def take_last(self) -> None:
        """No more chunks will come."""
        self._unheard.extend(self._cutter.finish())

    def step(self, recogniser: Recogniser, waits: Waits) -> Heard | None:
        """Hear one tick. If an utterance begins with it, that one gets the recogniser and waits."""
        tick = self._again.popleft() if self._again else self._voice.step(self._next_samples())
        if self.utterance is None and tick.is_sound:
            self.utterance = self._begin_utterance(recogniser, waits)
        self.clock += 1
        self._lead_in.append(tick)
        if self.utterance is None:
            return None
        self.utterance.add(tick)
        if self.utterance.is_only_noise:
            self._forget_utterance()
            return None
        if (first := self.utterance.unfinished_sentence) is not None:
            self._spotted = range(self.utterance.start + first, self.clock)
            self.rewind(self.utterance, self._spotted.start)
            return None
        if self.utterance.has_ended():
            return self.end_utterance()
        return self.cut_off_utterance() if self.utterance.is_too_long else None

    def end_utterance(self) -> Heard | None:
        """End the utterance under way, if there is one, as all that the speaker had to say."""
        utterance = self.utterance
        return self._ended(utterance, utterance.result()) if utterance else None

    def cut_off_utterance(self) -> Heard | None:
        """End the utterance under way, although the speaker may not have finished."""
        utterance = self.utterance
        return self._ended(utterance, utterance.result_if_cut_off()) if utterance else None

    def drop_utterance(self) -> None:
        self._lead_in.clear()
        self._forget_utterance()

    def drop_all(self) -> None:
        """Pass over all the audio that has been taken, as if it had been heard."""
        self.drop_utterance()
        self.clock += len(self._again) + len(self._unheard) + len(self._cutter.finish())
        self._again.clear()
        self._unheard.clear()

    def rewind(self, utterance: Utterance, tick: int) -> None:
        """Hear the latest utterance again, from this tick of the clock on."""
        self.drop_utterance()
        taken_back = utterance.ticks[tick - utterance.start : self.clock - utterance.start]
        self._again.extendleft(reversed(taken_back))
        self.clock = tick

    def _begin_utterance(self, recogniser: Recogniser, waits: Waits) -> Utterance:
        if isinstance(recogniser, Spotter) and self.clock in self._spotted:
            recogniser = recogniser.recogniser
        start = self.clock - len(self._lead_in)
        return begin_utterance(recogniser, waits, self.sample_rate, start, self._lead_in)

    def _ended(self, utterance: Utterance, result: Result) -> Heard:
        if result and utterance.start <= self._last_gap < self.clock:
            result = evolve(result, status=Status.REJECTED)  # any word may be missing
        first, resumed = utterance.handover()
        self.rewind(utterance, utterance.start + resumed)
        self._lead_in.extend(utterance.ticks[first:resumed])
        return Heard(result=result, utterance=utterance)

    def _next_samples(self) -> Samples:
        """A copy, since a view would keep its whole chunk in memory."""
        return self._unheard.popleft().copy()

    def _forget_utterance(self) -> None:
        if self.utterance is not None:
            self.utterance.close()
            self.utterance = None
