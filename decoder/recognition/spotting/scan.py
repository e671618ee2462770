"""The search in which a sentence may begin at any frame.

Each frame's scores are counted from the *background*, which is what other speech would score
there. A sentence therefore begins with a score of 0 wherever it begins. Its score rises while its
words fit, and falls out of the beam within a few frames where they do not.
"""

import numpy as np
from attrs import frozen

from decoder.acoustics.interface import Acoustics
from decoder.grammar.rules import Words
from decoder.recognition.running import IncrementalSearch
from decoder.recognition.scores import BlockScorer
from decoder.support.arrays import IMPOSSIBLE, Floats

# In units of the score scale, for each frame of speech.
_LENIENCY = 1.2  # by which the background lies below the free loop of phones


@frozen(kw_only=True)
class Stretch:
    """Some words, and where they lie among the frames that were scanned."""

    first: int
    after: int  # the place after its last frame
    score: float  # above the background


@frozen(kw_only=True)
class Ending(Stretch):
    """It is the stretch of a whole sentence."""

    could_go_on: bool


@frozen(kw_only=True)
class Leader(Stretch):
    """The finished words of the best path that is still alive."""

    words: Words
    is_mid_word: bool


class Scan(IncrementalSearch):
    def advance(self, acoustics: Acoustics) -> Ending | None:
        """Scan some more frames, and give the best sentence that ends among them."""
        if len(acoustics.features.frames) == 0:
            return None
        search, scorer = self._borrowed(acoustics)
        boundaries = search.feed(self._above_background(acoustics, scorer))
        best, before = int(boundaries["ending"].argmax()), len(self.frames)
        self.frames += acoustics.features.frames.tolist()
        if boundaries[best]["ending"] == IMPOSSIBLE:
            return None
        return Ending(
            first=int(boundaries[best]["ending_start"]),
            after=before + best + 1,
            score=float(boundaries[best]["ending"]),
            could_go_on=bool(boundaries[best]["could_go_on"]),
        )

    def leader(self) -> Leader | None:
        """None if it has finished no word, or fits worse than other speech would."""
        path = self._started[0].leading_path() if self._started else None
        if path is None or not path.segments or path.score <= 0:
            return None
        return Leader(
            first=path.segments[0].start,
            after=path.segments[-1].end,
            score=path.score,
            words=path.words,
            is_mid_word=path.is_mid_word,
        )

    def _above_background(self, acoustics: Acoustics, scorer: BlockScorer) -> Floats:
        """A pause gains nothing, or a sentence that merely waits would lead all others."""
        block = scorer.score(acoustics.features.vectors)
        pause = block.scores[:, self._pool.vocabulary.filler_columns].max(axis=1)
        background = np.maximum(block.free - _LENIENCY * acoustics.tuning.score_scale, pause)
        return np.asarray(block.scores - background[:, None], np.float32)
