"""Choosing among the sentences that a scan ends, and deciding when one is worth a close look."""

from decoder.recognition.spotting.scan import Ending, Leader

_LEAST_SCORE = -22.0  # score scales above the background, of a sentence that is worth a look
# In score scales: how far a longer sentence may fall behind, as its next word begins.
_LOSS_WHILE_GOING_ON = 8.0


def is_worth_a_look(ending: Ending, score_scale: float) -> bool:
    return ending.score >= _LEAST_SCORE * score_scale


class Candidates:
    """A sentence is *pending* while a better end of it, or a longer one, may yet come."""

    def __init__(self, score_scale: float) -> None:
        self.pending: Ending | None = None
        self._score_scale = score_scale
        self._latest: Ending | None = None  # that was released

    def offer(self, ending: Ending) -> list[Ending]:
        """Of sentences that overlap, only the best counts. A later one releases the one before."""
        if not is_worth_a_look(ending, self._score_scale):
            return []
        rival = self.pending or self._latest
        is_overlapping = rival is not None and ending.first < (rival.first + rival.after) / 2
        if rival is not None and is_overlapping and ending.score <= rival.score:
            return []
        released = [] if is_overlapping else self.release()
        self.pending = ending
        return released

    def release(self) -> list[Ending]:
        ending, self.pending = self.pending, None
        if ending is None:
            return []
        self._latest = ending
        return [ending]

    def may_go_on(self, leader: Leader | None) -> bool:
        """Whether the best path that is still alive could make the pending sentence longer."""
        ending = self.pending
        if ending is None or leader is None or leader.first >= ending.after:
            return False
        if leader.score < ending.score - _LOSS_WHILE_GOING_ON * self._score_scale:
            return False
        return leader.is_mid_word or leader.after > ending.after + 1 or ending.could_go_on
