"""A head on its encoder as an acoustic model, with the phones and the dictionary of `en-us`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from decoder.acoustics.ctc.topology import units_with_own_pauses
from decoder.acoustics.ctc.windows import network_hearing
from decoder.acoustics.hearing import picking_scorer
from decoder.acoustics.interface import NO_FEATURES, Acoustics, Features, Hearing, Tuning
from decoder.acoustics.neural.head import BLANK, HEAD_FILE, Head
from decoder.acoustics.packaged import english_dictionary_path, name_of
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
    misfit=0.6,
    least_beam_share=0.4,
    rescoring_weight=3.0,
)
_BLANK_COST = 3.0  # nats; on unfamiliar speech the head drops phones more often than it adds them
# A blank costs a pause up to so many nats if it sounds like speech, and a word if it does not.
_MOST_SPEECH_COST = 1.0
_SURE_LOG_ODDS = 4.0  # of speech, at which that cost is reached


class NeuralModel:
    """Its columns are the head's tokens, and then the pause."""

    sample_rate = SAMPLE_RATE
    frame_rate = SAMPLE_RATE / FRAME_SAMPLES
    tuning = _TUNING

    def __init__(self, folder: Path) -> None:
        self.name = name_of(folder)
        self.calibration = folder / CALIBRATION_FILE
        self._head = Head(folder / HEAD_FILE, self.name)
        tokens = self._head.facts.tokens
        self._blank = tokens.index(BLANK)
        self.units = units_with_own_pauses(tokens, self._blank, pause=len(tokens))
        self.dictionary = Dictionary(english_dictionary_path(), tokens)

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        return self.dictionary.pronounce(word)

    def advise(self, unknown: Sequence[str]) -> None:
        return None

    def prepare(self) -> None:
        """It has no kernels of its own."""

    def hear(self) -> Hearing:
        return network_hearing(self)

    def score_frames(self, samples: Floats) -> Floats:
        return np.column_stack(self._head.score(samples))

    def acoustics_of(self, rows: Floats, frames: Ints, *, is_whole: bool) -> Acoustics:
        features = self._features(rows, frames) if len(frames) else NO_FEATURES
        return Acoustics(
            features=features, units=self.units, tuning=self.tuning, scorer=picking_scorer
        )

    def _features(self, rows: Floats, frames: Ints) -> Features:
        blank, speech = rows[:, self._blank] - _BLANK_COST, rows[:, -1]
        leaning = _MOST_SPEECH_COST * np.clip(speech / _SURE_LOG_ODDS, -1, 1)
        scores = rows.copy()
        scores[:, self._blank] = blank + np.minimum(leaning, 0)
        scores[:, -1] = blank - np.maximum(leaning, 0)
        return Features(scores, frames, speech=np.asarray(0.5 + 0.5 * np.tanh(speech / 2)))
