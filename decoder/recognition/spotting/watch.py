"""Following audio as it arrives, and deciding when a sentence in it is worth a close look.

Times are in seconds, counted from the first sample that the watch was fed.
"""

from attrs import frozen

from decoder.acoustics.interface import AcousticModel
from decoder.recognition.recogniser import Partial
from decoder.recognition.spotting.scan import Ending, Leader, Scan
from decoder.support.arrays import Floats

LEAST_SCORE = -22.0  # score scales above the background, of a sentence that is worth a look
_SETTLING_SECONDS = 0.12  # after which no better end of the same word will come
_DECIDING_INTERVAL = 0.2  # seconds
# In score scales: how far a longer sentence may fall behind, as its next word begins.
_LOSS_WHILE_GOING_ON = 8.0
_LIFE_SECONDS = 15.0  # then a new watch takes over, so that memory stays flat
_LONGEST_LIFE_SECONDS = 29.0
OVERLAP_SECONDS = 1.2  # that the new one hears again, since a first word may have begun


@frozen(kw_only=True)
class Candidate:
    start: float
    end: float


class Watch:
    def __init__(self, model: AcousticModel, scan: Scan, open_wait: float) -> None:
        """A sentence that could go on is over after a pause of `open_wait` seconds."""
        self.acoustic_stream = model.hear()
        self.scan = scan
        self._model = model
        self._open_wait = open_wait
        self._leader: Leader | None = None
        self._pending: Ending | None = None
        self._latest: Ending | None = None  # that became a candidate

    @property
    def now(self) -> float:
        return len(self.acoustic_stream.samples) / self._model.sample_rate

    @property
    def interval(self) -> float:
        """The seconds of audio to advance by. They are few while a sentence waits to be judged."""
        usual = self.acoustic_stream.interval
        return min(usual, _DECIDING_INTERVAL) if self._pending else usual

    @property
    def partial(self) -> Partial:
        leader = self._leader
        if leader is None:
            return Partial()
        return Partial(words=leader.words, end=self._end_of(leader.after))

    @property
    def is_old(self) -> bool:
        is_idle = self._leader is None and self._pending is None
        return self.now >= (_LIFE_SECONDS if is_idle else _LONGEST_LIFE_SECONDS)

    def advance(self, samples: Floats, is_last: bool = False) -> list[Candidate]:
        """Hear more samples, and give the sentences that can now be judged."""
        self.acoustic_stream.feed(samples)
        ending = self.scan.advance(self.acoustic_stream.advance())
        self._leader = self.scan.leader()
        due = self._take(ending) if ending else []
        if self._pending and (is_last or self._is_over(self._pending)):
            due += self._release()
        return due

    def _take(self, ending: Ending) -> list[Candidate]:
        """Of sentences that overlap, only the best counts."""
        if ending.score < LEAST_SCORE * self._model.tuning.score_scale:
            return []
        rival = self._pending or self._latest
        is_overlapping = rival is not None and ending.first < (rival.first + rival.after) / 2
        if rival is not None and is_overlapping and ending.score <= rival.score:
            return []
        due = [] if is_overlapping else self._release()
        self._pending = ending
        return due

    def _release(self) -> list[Candidate]:
        ending, self._pending = self._pending, None
        if ending is None:
            return []
        self._latest = ending
        start = self.scan.frames[max(ending.first, 0)] / self._model.frame_rate
        return [Candidate(start=start, end=self._end_of(ending.after))]

    def _is_over(self, ending: Ending) -> bool:
        if self.now - self._end_of(ending.after) < _SETTLING_SECONDS:
            return False
        leader, least = (
            self._leader,
            ending.score - _LOSS_WHILE_GOING_ON * self._model.tuning.score_scale,
        )
        if leader is None or leader.first >= ending.after or leader.score < least:
            return True
        if leader.is_mid_word or leader.after > ending.after + 1:
            return False
        return not ending.could_go_on or self.now - self._end_of(leader.after) >= self._open_wait

    def _end_of(self, after: int) -> float:
        return (self.scan.frames[after - 1] + 1) / self._model.frame_rate
