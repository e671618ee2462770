"""With `spot=True`, an utterance is sound that lasts until a sentence is found in it."""

from collections.abc import Iterable

from attrs import evolve

from decoder.audio.voice_activity import Tick
from decoder.recognition.result import Result, Status
from decoder.recognition.spotting.spotter import SHARED_SECONDS, Spotter
from decoder.recognition.spotting.watch import OVERLAP_SECONDS
from decoder.recognition.streaming.endpoint import PAUSE_TICKS, Waits
from decoder.recognition.streaming.utterance import Utterance
from decoder.search.stats import combined


class SpottedUtterance(Utterance):
    def __init__(
        self, spotter: Spotter, waits: Waits, sample_rate: int, start: int, lead_in: Iterable[Tick]
    ) -> None:
        super().__init__(spotter, waits, sample_rate, start, lead_in)
        self._spotter = spotter
        self._watch = spotter.watch(open_wait=waits.open * self._tick_seconds)
        self._found: Result | None = None
        self._first_word: int | None = None  # the tick at which a sentence seemed to have begun

    @property
    def speech_start(self) -> int | None:
        """Other speech does not count."""
        return self._first_word

    def add(self, tick: Tick) -> None:
        super().add(tick)
        interval = round(self._watch.interval / self._tick_seconds)
        is_due = self._quiet < PAUSE_TICKS and self._now - self._fed >= interval
        if is_due or self._quiet in (PAUSE_TICKS, self._waits.open):
            self._follow(is_last=False)

    def has_ended(self) -> bool:
        is_over = self._quiet >= self._waits.unfinished or self._watch.is_old
        return self._found is not None or is_over

    @property
    def unfinished_sentence(self) -> int | None:
        if not self._found or not self._spotter.must_reach_a_pause(self._found):
            return None
        return max(self._tick_before(self._found.words[0].start), 0)

    def result(self) -> Result:
        if self._found is None:
            self._follow(is_last=True)
        if self._found is None:
            return Result(status=Status.SILENCE)
        if self._quiet >= PAUSE_TICKS or self.unfinished_sentence is not None:
            self._watch.acoustic_stream.feed(self._new_samples())
            samples = self._watch.acoustic_stream.samples
            self._found = self._spotter.finished(self._found, samples, self._offset)
        stats = combined(self._found.stats, self._watch.scan.stats())
        return evolve(self._found, stats=stats, duration=self._watch.now)

    def handover(self) -> tuple[int, int]:
        if self._found:
            return (min(max(self._tick_before(self._found.words[-1].end), 1), self._now),) * 2
        if self._found is None and self._watch.is_old:
            return (self._now - round(OVERLAP_SECONDS / self._tick_seconds),) * 2
        return 0, self._now

    def close(self) -> None:
        self._watch.scan.close()

    def _tick_before(self, seconds: float) -> int:
        return round((seconds - SHARED_SECONDS - self._offset) / self._tick_seconds)

    def _follow(self, is_last: bool) -> None:
        for candidate in self._watch.advance(self._new_samples(), is_last):
            excerpt = self._spotter.look_closely(self._watch, candidate, self._offset)
            if result := self._spotter.judge(excerpt):
                self._found = result
                break
        self.partial = self._watch.partial
        self._first_word = (self._first_word or self._now) if self.partial.words else None
