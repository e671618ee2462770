"""A second look at a doubtful region: do other words of the language explain it better?"""

import functools
import math
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from decoder.acoustics.interface import LONGEST_STRIDE, AcousticModel, Acoustics, Units
from decoder.lexicon.common_words import common_words
from decoder.lexicon.dictionary import Dictionary
from decoder.recognition.verification.calibration import NamedFeatures
from decoder.recognition.verification.regions import RATE_UNIT, Region
from decoder.recognition.verification.speech import SpeechDetector
from decoder.search.loops.word_loop import WordLoop
from decoder.search.loops.word_tree import word_tree
from decoder.search.units import all_columns, with_columns
from decoder.support.arrays import Floats, Records
from decoder.support.cache import load_arrays, save_arrays

_WORD_COUNT = 10_000
_WORD_WEIGHT = (
    3.0  # score scales for each nat of a word's rarity; with less, strings of "a" always win
)
_VERSION = 1  # raise it with any change to the choice of words or to their tree


class RivalFeatures(NamedTuple):
    rival_gain: float  # of the best other words over the path
    rival_gain_rate: float
    rival_fit: float  # that gain, before what they cost
    rival_fit_by_share: float  # it tells more where the word is all that was said
    rival_phones: float
    rival_difference: float  # the share of phones in which they differ from the word
    is_speech: float  # by the model of voice activity


class Rivals:
    """The common words of a model's dictionary. Threads may share them."""

    def __init__(self, model: AcousticModel, dictionary: Dictionary) -> None:
        nodes, tuning = _tree(dictionary, model.units.silence), model.tuning
        costs = -_WORD_WEIGHT * tuning.score_scale * nodes["log_probability"]
        self._model = model
        self._loop = WordLoop(nodes, costs, tuning.beam, model.frame_rate)
        self._columns = all_columns(model.units)
        self._loop_units = functools.cache(functools.partial(with_columns, columns=self._columns))
        self._scorer = functools.lru_cache(maxsize=1)(lambda heard: heard.scorer(self._columns))
        self._prepare(model.units)

    def challenge(
        self, region: Region, acoustics: Acoustics, speech: SpeechDetector
    ) -> NamedFeatures:
        """All the features of the region, with those that its rivals add."""
        units = self._loop_units(acoustics.units)
        scores = self._scores(region.window, acoustics)
        best = self._loop.explain(scores, units, region.neighbours, barred=region.ways)
        gain = max((best.score - region.score) / acoustics.tuning.score_scale, -100.0)
        fit = math.asinh((gain + best.cost / acoustics.tuning.score_scale) / 10)
        phones = [phone for word in best.words for phone in word if phone != units.silence]
        differences = (Levenshtein.normalized_distance(phones, list(way)) for way in region.ways)
        added = RivalFeatures(
            rival_gain=math.asinh(gain / 10),
            rival_gain_rate=min(
                max(gain * RATE_UNIT * self._model.frame_rate / len(scores), -2.0), 3.0
            ),
            rival_fit=fit,
            rival_fit_by_share=fit * region.features["share"],
            rival_phones=min(len(phones), 8) / 4,
            rival_difference=min(differences, default=1.0),
            is_speech=speech.probability(region.window),
        )
        return {**region.features, **added._asdict()}

    def _scores(self, window: slice, acoustics: Acoustics) -> Floats:
        """The search may have scored frames in pairs, so start at the same frame of a pair."""
        early = window.start % LONGEST_STRIDE
        vectors = acoustics.features.vectors[window.start - early : window.stop]
        scores: Floats = self._scorer(acoustics)(vectors)
        return scores[early:]

    def _prepare(self, units: Units) -> None:
        scores = np.zeros((1, len(self._columns)), np.float32)
        self._loop.explain(scores, self._loop_units(units), (units.silence, units.silence))


def rivals_of(model: AcousticModel) -> Rivals | None:
    """None if the model has no dictionary."""
    return None if model.dictionary is None else _shared_rivals(model, model.dictionary)


_shared_rivals = functools.lru_cache(maxsize=8)(Rivals)


def _tree(dictionary: Dictionary, silence: int) -> Records:
    name = f"rivals-{_VERSION}-{silence}-{dictionary.digest()}"
    if arrays := load_arrays(name):
        return arrays["nodes"]
    nodes = word_tree({**common_words(dictionary, _WORD_COUNT), (silence,): 0.0})
    save_arrays(name, {"nodes": nodes})
    return nodes
