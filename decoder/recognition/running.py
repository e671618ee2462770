"""The search that keeps up with an utterance while it is spoken."""

import contextlib

from decoder.acoustics.interface import Acoustics
from decoder.recognition.pool import SearchPool
from decoder.recognition.recogniser import Partial
from decoder.recognition.scores import BlockScorer
from decoder.search.search import Beam, Search
from decoder.search.stats import Stats


class IncrementalSearch:
    """A search that gets its frames in pieces, and holds on to its workspace between them.

    It borrows that from the pool only when the first frames come, so a file never pays for one.
    """

    def __init__(self, pool: SearchPool, beam: Beam) -> None:
        self.frames: list[int] = []  # where each searched frame lies in the audio
        self._pool = pool
        self._beam = beam
        self._loan = contextlib.ExitStack()
        self._started: tuple[Search, BlockScorer] | None = None

    def stats(self) -> Stats:
        return self._started[0].stats() if self._started else Stats()

    def close(self) -> None:
        self._started = None
        self._loan.close()

    def _borrowed(self, acoustics: Acoustics) -> tuple[Search, BlockScorer]:
        if self._started is None:
            search = self._loan.enter_context(self._pool.borrow(acoustics.units, self._beam))
            self._started = search, BlockScorer(self._pool.vocabulary, acoustics)
        return self._started


class RunningSearch(IncrementalSearch):
    """Gives the words so far, which a stream shows and uses to tell when a sentence has ended."""

    def __init__(self, pool: SearchPool, beam: Beam) -> None:
        super().__init__(pool, beam)
        self._partial = Partial()

    def advance(self, acoustics: Acoustics) -> Partial:
        """Search some more frames."""
        if len(acoustics.features.frames) == 0:
            return self._partial
        search, scorer = self._borrowed(acoustics)
        search.feed(scorer.score(acoustics.features.vectors).scores)
        self.frames += acoustics.features.frames.tolist()

        path = search.leading_path()
        end = self.frames[path.segments[-1].end - 1] + 1 if path.segments else 0
        seconds = end / self._pool.vocabulary.model.frame_rate
        self._partial = Partial(words=path.words, end=seconds, is_mid_word=path.is_mid_word)
        return self._partial
