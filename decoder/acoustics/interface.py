"""All that the search knows about sound.

A *unit* is the model of one phone between two particular neighbours: a short chain of states, each
of which may last for several frames. A model scores audio into a matrix with a row for each frame,
and every state reads one *column* of it. Many states share a column.
"""

import enum
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike, NDArray

from decoder.lexicon.protocol import Pronunciation, Speller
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
    # [phone]: its unit regardless of its neighbours, for the free loop. More units may follow.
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
    # The unit in which scores of different families compare: a path that loses this much to the
    # free loop of phones in every frame is in doubt.
    score_scale: float
    least_beam_share: float = 0.5  # to which the default beam narrows where cells are many
    rescoring_weight: float = 30.0  # what one nat of Whisper's is worth in this model's nats

    @property
    def wildcard_cost(self) -> float:
        """Each frame pays it, so that a word beats the wildcard only if it was really said."""
        return self.score_scale / 2

    @property
    def skip_cost(self) -> float:
        """The extra cost of a skip word, so that the same word in the grammar wins over it."""
        return 8 * self.score_scale


Scorer = Callable[[Floats], Floats]  # [frame, value] to C-ordered log scores [frame, column]
LONGEST_STRIDE = 2  # a scorer may give so many frames one score, counting from its first


@frozen(eq=False)
class Posteriors:
    """What a neural model itself says of each frame, before the search adds any cost."""

    tokens: Floats  # [frame, phone]: log probabilities, with the blank in the place of silence
    speech: Floats  # [frame]: the probability that somebody speaks

    def __getitem__(self, frames: slice) -> "Posteriors":
        return Posteriors(self.tokens[frames], self.speech[frames])


@frozen(eq=False)
class Features:
    """The frames of a recording that are worth scoring. Long silences are left out."""

    vectors: Floats  # [frame, value]; no frames at all if nothing but silence was heard
    frames: Ints  # [frame]: the index that each had in the whole recording
    # Places in `frames` that are too faint to be speech, whatever phones the model hears in them.
    faint: Ints = field(factory=lambda: np.empty(0, np.int32))
    posteriors: Posteriors | None = None

    def between(self, first: int, after: int) -> "Features":
        """It keeps only these places of the frames."""
        part = slice(first, after)
        return Features(
            self.vectors[part],
            self.frames[part],
            faint=self.faint[(first <= self.faint) & (self.faint < after)] - np.int32(first),
            posteriors=self.posteriors[part] if self.posteriors else None,
        )


NO_FEATURES = Features(np.empty((0, 0), np.float32), np.empty(0, np.int32))


@frozen(eq=False, kw_only=True)
class Acoustics:
    """Some frames, with the model as it has adapted to them."""

    features: Features
    units: Units  # a model has only a few, all with the same phones and columns
    tuning: Tuning
    scorer: Callable[[Ints], Scorer]  # makes a function that scores these columns, in this order
    is_narrowband: bool = False  # whether this is telephone audio, and the model expects more


class AcousticStream(Protocol):
    """One utterance, as a model hears it."""

    @property
    def interval(self) -> float:
        """How many seconds of new audio to collect before it is worth calling `advance`."""

    @property
    def samples(self) -> Floats:
        """All the samples that it has been fed."""

    def feed(self, samples: Floats) -> None:
        """Take more mono samples between -1 and 1, at the model's rate."""

    def advance(self) -> Acoustics:
        """The frames that are new since the last call, judged by what has been heard so far."""

    def finish(self) -> Acoustics:
        """All the frames again, with the model adapted to the whole utterance."""


class AcousticModel(Speller, Protocol):
    """A family of models is added by writing these members. Threads may share one model."""

    def __hash__(self) -> int: ...

    @property
    def sample_rate(self) -> int: ...

    @property
    def frame_rate(self) -> float: ...

    @property
    def units(self) -> Units: ...

    @property
    def tuning(self) -> Tuning: ...

    @property
    def calibration(self) -> Path:
        """The file of the fitted numbers that turn its scores into a confidence."""

    def open_stream(self) -> AcousticStream:
        """Begin an utterance."""

    def prepare(self) -> None:
        """Compile all that hearing needs, so that no utterance waits for it."""


@runtime_checkable
class HearsHesitations(Protocol):
    """A model that can tell an "uh" or an "um" from a badly said part of a word."""

    hesitations: Sequence[Pronunciation]


@runtime_checkable
class OwnsCalibration(Protocol):
    """A model whose calibration was fitted for it alone, and not for its whole family."""

    calibration: Path
    digest: str  # of the weights, which the calibration records
    stand_in_calibration: Path  # It serves until the model's own has been fitted.

    def __hash__(self) -> int: ...


@runtime_checkable
class CarriesCalibration(OwnsCalibration, Protocol):
    """A model from a profile. Its `calibration` is the profile's file, which holds more besides."""

    calibration_text: str


@runtime_checkable
class ScoreReader(Protocol):
    """A model that takes scores which the caller has computed."""

    def hear_scores(self, log_probabilities: ArrayLike) -> Acoustics: ...


@frozen(eq=False, kw_only=True)
class WordMatch:
    """How a recording compares with each of some words."""

    span: slice  # of its samples, that holds the speech
    distances: Mapping[str, float]  # lower is closer
    confidence: Callable[[str], float]


class WordMatcher(Protocol):
    """A model that takes a whole recording as one word, with no search."""

    def knows(self, word: str) -> bool: ...

    def match(self, samples: Floats, words: Sequence[str]) -> WordMatch | None:
        """None if there is only silence."""


@frozen(eq=False, kw_only=True)
class PartMatch:
    """How each of some words compares with every part of a recording."""

    frames: Ints  # as in `Features`
    distances: Mapping[str, Floats]  # [last frame, length - 1]; infinite where it cannot fit
    pause_distances: Floats  # [frame]
    confidence: Callable[[str, int, int], float]  # of a word, from one frame up to another


class PartMatcher(Protocol):
    def match_parts(self, samples: Floats, words: Sequence[str]) -> PartMatch: ...
