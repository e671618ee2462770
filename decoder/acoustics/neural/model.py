"""A head on its encoder as an acoustic model, with the phones and the dictionary of `en-us`,
or else with the phones that all languages share, and no dictionary.
"""

import copy
import hashlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from decoder.acoustics.ctc.topology import units_with_own_pauses
from decoder.acoustics.ctc.windows import network_stream
from decoder.acoustics.interface import (
    NO_FEATURES,
    Acoustics,
    AcousticStream,
    Features,
    Posteriors,
    Scorer,
    Tuning,
)
from decoder.acoustics.neural import HEAD_FILE
from decoder.acoustics.neural.head import BLANK, Head
from decoder.acoustics.neural.hesitations import hesitations_in
from decoder.acoustics.packaged import (
    MULTILINGUAL_HEAD,
    english_dictionary_path,
    name_of,
    neural_name,
)
from decoder.acoustics.stated import stated_language
from decoder.acoustics.streams import picking_scorer, unadapted
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.protocol import Pronunciation
from decoder.networks.whisper.encoder import FRAME_SAMPLES
from decoder.networks.whisper.mels import SAMPLE_RATE
from decoder.support.arrays import Floats, Ints

CALIBRATION_FILE = "calibration.json"

_TUNING = Tuning(
    beam=30.0,
    word_weight=0.5,
    pause_cost=0.0,
    noise_cost=0.0,
    score_scale=0.6,
    least_beam_share=0.4,
    rescoring_weight=3.0,
)
_BLANK_COST = 2.5  # nats; on unfamiliar speech the head drops phones more often than it adds them
# These decide whether a frame without a new phone goes to a word or to a pause, and so set the
# times of words. Speech that the sentence lacks must go to a pause, where it shows as a gap.
_SILENCE_COST = 1.0  # nats that a word pays for a frame which is surely not speech
_SPEECH_COST = 0.15  # and that a pause pays for one which surely is
_SURE_LOG_ODDS = 4.0
_PAUSE_LENIENCY = 0.85  # the share that a pause pays, of what a word would for a foreign phone


class NeuralModel:
    """Its score matrix has a column for each of the head's tokens, and a last for the pause."""

    sample_rate = SAMPLE_RATE
    frame_rate = SAMPLE_RATE / FRAME_SAMPLES
    tuning = _TUNING

    def __init__(self, folder: Path) -> None:
        self.name = name_of(folder)
        self.language = stated_language(folder)
        self.calibration = folder / CALIBRATION_FILE
        self.head_file = folder / HEAD_FILE
        self._take(Head(self.head_file, self.name))
        self.digest = hashlib.sha256(self.head_file.read_bytes()).hexdigest()

    def _take(self, head: Head) -> None:
        """Set all that follows from the head."""
        self._head, self.facts = head, head.facts
        tokens = self._head.facts.tokens
        self._blank = tokens.index(BLANK)
        self.units = units_with_own_pauses(tokens, self._blank, pause=len(tokens))
        self.hesitations = hesitations_in(tokens)
        is_english = not self.facts.languages
        self.dictionary = Dictionary(english_dictionary_path(), tokens) if is_english else None
        stand_in = Path(__file__).with_name("en-neural") if is_english else MULTILINGUAL_HEAD
        self.stand_in_calibration = stand_in / CALIBRATION_FILE

    def in_language(self, code: str) -> "NeuralModel":
        twin = copy.copy(self)
        twin.language = code
        if self.calibration.parent == MULTILINGUAL_HEAD:
            twin.name = neural_name(code)
        return twin

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        return self.dictionary.pronounce(word) if self.dictionary else ()

    def advise(self, unknown: Sequence[str]) -> None:
        return None

    def prepare(self) -> None:
        """It has no kernels of its own."""

    def open_stream(self) -> AcousticStream:
        return network_stream(self)

    def score_frames(self, samples: Floats) -> Floats:
        """The tokens' scores, and then the log odds of speech."""
        return np.column_stack(self._head.score(samples))

    def acoustics_of(self, rows: Floats, frames: Ints, *, is_whole: bool) -> Acoustics:
        return unadapted(self, self._features(rows, frames) if len(frames) else NO_FEATURES)

    def scorer(self, columns: Ints) -> Scorer:
        return picking_scorer(columns)

    def _features(self, rows: Floats, frames: Ints) -> Features:
        blank, speech = rows[:, self._blank], rows[:, -1]
        leaning = np.clip(speech / _SURE_LOG_ODDS, -1, 1)
        in_word = blank - _SILENCE_COST * np.maximum(-leaning, 0)
        in_pause = _PAUSE_LENIENCY * blank - _SPEECH_COST * np.maximum(leaning, 0)
        scores = rows.copy()
        scores[:, self._blank], scores[:, -1] = in_word - _BLANK_COST, in_pause - _BLANK_COST
        posteriors = Posteriors(rows[:, :-1], np.asarray(0.5 + 0.5 * np.tanh(speech / 2)))
        return Features(scores, frames, posteriors=posteriors)
