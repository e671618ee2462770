"""The search as Python sees it: start, feed it scores in pieces of any size, read the paths."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from decoder import limits
from decoder.acoustics.interface import Tuning, Units
from decoder.grammar.language import Language
from decoder.lexicon.protocol import Pronounce, Pronunciation
from decoder.search import paths
from decoder.search.frames import Halt, run_frames
from decoder.search.memory import new_workspace, with_room
from decoder.search.network import Network
from decoder.search.records import BOUNDARY, NONE, PAUSE, SKIP, TALLY, UNKNOWN
from decoder.search.sites import FIRST_BUCKETS
from decoder.search.stats import Stats
from decoder.search.units import with_start_phone
from decoder.support.arrays import IMPOSSIBLE, Floats, Records, table

_NO_BOUNDARY = table(
    BOUNDARY, best=IMPOSSIBLE, second=IMPOSSIBLE, best_word=NONE, ending=IMPOSSIBLE
)


@frozen(kw_only=True)
class Beam:
    """The search steers between two widths, in nats, to keep about `target_active` matches."""

    widest: float
    narrowest: float
    target_active: float

    @classmethod
    def fixed(cls, width: float) -> "Beam":
        return cls(widest=width, narrowest=width, target_active=0.0)


class Search:
    """Decodes one utterance at a time. What it remembers of earlier ones only saves time."""

    def __init__(
        self,
        language: Language,
        pronounce: Pronounce,
        units: Units,
        tuning: Tuning,
        *,
        nbest: int = 1,
        word_cells: bool = True,
        merge: bool = True,
        skip_words: Sequence[Pronunciation] = (),
        hesitations: Sequence[Pronunciation] = (),
        begins_anywhere: bool = False,
    ) -> None:
        """`skip_words` may come before and after a sentence, and `hesitations` after any word.

        If a sentence `begins_anywhere`, a new one starts in every frame with a score of 0.
        """
        self._columns = int(units.states["column"].max()) + 1
        self._begins_anywhere = begins_anywhere
        # The start phone must score 0. It plays a real frame only if a sentence begins anywhere.
        units = with_start_phone(units, column=self._columns if begins_anywhere else 0)
        self._network = Network(language, pronounce, units, tuning, skip_words, hesitations)
        caps = (limits.MAX_ACTIVE_CELLS, limits.MAX_WORD_ENDS)
        scale = 1 if merge else limits.UNMERGED_CAP_FACTOR
        self._work = new_workspace(self._network.tables(), *(scale * cap for cap in caps))
        options = self._work.options[0]
        options["pause_cost"] = tuning.pause_cost
        options["noise_cost"] = tuning.noise_cost
        options["skip_cost"] = tuning.skip_cost
        options["nbest"] = nbest
        options["share_word_cells"] = word_cells
        options["merge"] = merge
        options["begins_anywhere"] = begins_anywhere
        options["start_state"] = self._network.start_state
        options["start_pending"] = self._network.start_pending

    @property
    def remembered_steps(self) -> int:
        return self._network.step_count

    @property
    def active_cells(self) -> int:
        return int(np.bitwise_count(paths.active_matches(self._work)["site"]["members"]).sum())

    @property
    def active_word_cells(self) -> int:
        return len(paths.active_word_cells(self._work))

    @property
    def floor(self) -> float:
        """The score at or below which paths were pruned in the last frame."""
        return float(self._work.tally[0]["floor"])

    def prepare(self) -> None:
        """Run the kernels that a search needs only now and then, so that they are compiled."""
        self._work = with_room(self._work)
        self._network.learn_steps([])

    def start(self, beam: Beam) -> None:
        """Begin an utterance."""
        work = self._work
        work.options["widest_beam"] = beam.widest
        work.options["narrowest_beam"] = beam.narrowest
        work.options["target_active"] = beam.target_active
        work.buckets[:FIRST_BUCKETS] = NONE
        work.tally[:] = table(TALLY, fan_sites=work.tally["fan_sites"])
        tally = work.tally[0]
        tally["frame"] = -2
        tally["beam"] = beam.widest
        tally["floor"] = IMPOSSIBLE
        tally["buckets"] = FIRST_BUCKETS
        tally["word_ends"] = 1
        tally["is_mid_frame"] = True

        work.word_ends[:1] = 0
        empty = work.word_ends[0]
        empty["parent"], empty["word"] = NONE, PAUSE
        empty["state"], empty["pending"] = self._network.start_state, self._network.start_pending
        self.feed(np.zeros((2, self._columns), np.float32))  # opens cells; plays the start phone

    def feed(self, scores: Floats) -> Records:
        """Search through more log scores [frame, column]. Returns each frame's `BOUNDARY`."""
        if scores.ndim != 2 or scores.shape[1] < self._columns:
            raise ValueError(f"Expected {self._columns} columns of scores, got {scores.shape}.")
        if self._begins_anywhere:
            scores = np.column_stack(
                [scores[:, : self._columns], np.zeros(len(scores), np.float32)]
            )
        scores = np.ascontiguousarray(scores, np.float32)
        first_frame = int(self._work.tally[0]["frame"])
        boundaries = _NO_BOUNDARY.repeat(len(scores))
        while True:
            halt = run_frames(self._network.tables(), self._work, scores, boundaries, first_frame)
            if halt == Halt.DONE:
                return boundaries
            if halt == Halt.NEEDS_STEPS:
                self._learn_steps()
            else:
                self._work = with_room(self._work)

    def endings(self) -> paths.Endings:
        return paths.endings(self._network.tables(), self._work, self._network.words)

    def leading_path(self) -> paths.Path:
        return paths.leading_path(self._work, self._network.words)

    def word_of(self, number: int) -> str | None:
        """Empty for a skip word, and None for a pause or a noise."""
        if number == SKIP:
            return ""
        return self._network.words[number] if number >= 0 else None

    def stats(self) -> Stats:
        tally = self._work.tally[0]
        return Stats(
            word_cells=int(tally["word_cells_made"]),
            phone_cells=int(tally["phone_cells_made"]),
            phone_matches=int(tally["matches_made"]),
            hypotheses=int(tally["hypotheses_made"]),
            frames=int(tally["frame"]),
            beam_narrowed=bool(tally["was_narrowed"]),
            searches=1,
        )

    def _learn_steps(self) -> None:
        ends = self._work.word_ends[: self._work.tally[0]["word_ends"]]
        ends = ends[ends["state"] == UNKNOWN]
        states = self._work.hypotheses["state"][ends["parent"]]
        self._network.learn_steps(zip(states.tolist(), ends["word"].tolist(), strict=True))
