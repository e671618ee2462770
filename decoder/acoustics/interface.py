"""All that the search knows about sound: units, their topology, and scores for each frame."""

import enum
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import Floats, Ints

# One state of a unit. Transitions are log probabilities, and -inf where there is none.
STATE = np.dtype(
    [
        ("column", np.uint32),  # of the score matrix
        ("enter", np.float32),  # from the unit before
        ("stay", np.float32),
        ("step", np.float32),  # into this state from the one before it
        ("skip", np.float32),  # into this state from the one before that
        ("leave", np.float32),  # to the next unit
    ]
)


class Position(enum.IntEnum):
    """Where a phone stands in its word."""

    INSIDE = 0
    FIRST = 1
    LAST = 2
    ALONE = 3


@frozen(eq=False)
class Units:
    """Left-to-right hidden Markov models, and which of them stands for a phone in its context."""

    phones: tuple[str, ...]
    silence: int  # the phone of a pause, which is also the neighbour at both ends of an utterance
    noises: tuple[int, ...]  # other phones that may come between words
    context: Ints  # [phone]: the class it belongs to as a neighbour; noises share that of silence
    by_context: Ints  # [position, phone, class on the left, class on the right]: a unit
    # [phone]: its unit regardless of context, for the loop that judges a fit. More may follow.
    free_units: Ints
    first_state: Ints  # [unit + 1]: unit u has states[first_state[u] : first_state[u + 1]]
    states: NDArray[np.void]  # of STATE


@frozen
class Tuning:
    """The search settings that suit the scale of one family's scores. All are in nats."""

    beam: float  # by default, at its widest
    word_weight: float  # a word costs this times the log of the number of words possible there
    pause_cost: float
    noise_cost: float
    misfit: float  # a frame; a path that falls this far short of the phone loop is in doubt
    least_beam_share: float = 0.5  # to which the default beam narrows where cells crowd
    # In misfits: how much worse than silence a short word may fit. Large where silence fits well.
    evidence_slack: float = 42.0
    rescoring_weight: float = 70.0  # of one nat of a sequence model; mixtures overstate theirs

    @property
    def wildcard_cost(self) -> float:
        """A frame. A word that was really said beats the wildcard, and a forced one does not."""
        return self.misfit / 2


Scorer = Callable[[Floats], Floats]  # [frame, value] to C-ordered log scores [frame, column]


@frozen(eq=False)
class Features:
    """The frames of a recording that are worth scoring. Long silences are left out."""

    vectors: Floats  # [frame, value]; no frames at all if nothing but silence was heard
    frames: Ints  # [frame]: the index that each had in the whole recording
    scorer: Callable[[Ints], Scorer] | None = None  # if the model was adapted to this recording
    phone_discount: float = 0.0  # nats off the cost of each phone; a model uses few values


class AcousticModel(Protocol):
    """A family of models is added by writing these members. Threads may share one model."""

    def __hash__(self) -> int: ...

    @property
    def name(self) -> str:
        """What to call the model in messages."""

    @property
    def sample_rate(self) -> int: ...

    @property
    def frame_rate(self) -> float: ...

    @property
    def units(self) -> Units: ...

    @property
    def tuning(self) -> Tuning: ...

    @property
    def dictionary(self) -> Dictionary | None:
        """What to learn from, to guess the words that `pronounce` does not know."""

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        """The ways to say a word by the model's own dictionary; none if it is not there."""

    def features(self, samples: Floats) -> Features:
        """Analyse one utterance: mono samples between -1 and 1, at `sample_rate`."""

    def scorer(self, columns: Ints) -> Scorer:
        """A function that scores just these columns, in this order."""
