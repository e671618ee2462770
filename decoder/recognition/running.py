"""The search that keeps up with an utterance while it is spoken."""

import contextlib

from decoder.acoustics.interface import Acoustics
from decoder.recognition.pool import SearchPool
from decoder.recognition.recogniser import Partial
from decoder.recognition.scores import BlockScorer
from decoder.search.search import Beam, Search
from decoder.search.stats import Stats


class RunningSearch:
    """It borrows a search with its first frames, so a file never pays for one."""

    def __init__(self, pool: SearchPool, beam: Beam) -> None:
        self._pool = pool
        self._beam = beam
        self._loan = contextlib.ExitStack()
        self._started: tuple[Search, BlockScorer] | None = None
        self._frames: list[int] = []  # the index in the utterance of each that was searched
        self._partial = Partial()

    def advance(self, acoustics: Acoustics) -> Partial:
        """Search some more frames."""
        if len(acoustics.features.frames) == 0:
            return self._partial
        search, scorer = self._started = self._started or self._start(acoustics)
        search.feed(scorer.score(acoustics.features.vectors).scores)
        self._frames += acoustics.features.frames.tolist()

        path = search.leading_path()
        end = self._frames[path.segments[-1].end - 1] + 1 if path.segments else 0
        seconds = end / self._pool.vocabulary.model.frame_rate
        self._partial = Partial(words=path.words, end=seconds, is_mid_word=path.is_mid_word)
        return self._partial

    def stats(self) -> Stats:
        return self._started[0].stats() if self._started else Stats()

    def close(self) -> None:
        self._started = None
        self._loan.close()

    def _start(self, acoustics: Acoustics) -> tuple[Search, BlockScorer]:
        search = self._loan.enter_context(self._pool.borrow(acoustics.units, self._beam))
        return search, BlockScorer(self._pool.vocabulary, acoustics)
