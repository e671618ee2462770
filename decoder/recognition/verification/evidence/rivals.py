"""A second look at doubtful regions, for Gaussian models: do other words explain them better?

Their free loop fits anything about as well as the right word does, so it is a weak alternative.
"""

import functools

import numpy as np
from rapidfuzz.distance import Levenshtein

from decoder.acoustics.interface import LONGEST_STRIDE, AcousticModel, Acoustics, Units
from decoder.lexicon.common_words import common_words
from decoder.lexicon.dictionary import Dictionary
from decoder.recognition.verification.hypothesis import Claim, Evidence, Hypothesis, Odds
from decoder.search.loops.word_loop import WordLoop
from decoder.search.loops.word_tree import word_tree
from decoder.search.units import all_columns, with_columns
from decoder.support.arrays import Floats, Records
from decoder.support.cache import load_arrays, save_arrays

_WORD_COUNT = 10_000
_WORD_WEIGHT = 3.0  # score scales for each nat of rarity; with less, strings of short words win
_VERSION = 1  # raise it with any change to the choice of words or to their tree
# A second look costs as much as a search, so only a few regions get one.
_MOST_REGIONS = 3
_DOUBTFUL = (-2.5, 6.0)  # log odds; outside them the rivals would change nothing
_MARGIN_SECONDS = 0.15  # of a pause, that may belong to what was really said beside it
_LONGEST_SOUND_SECONDS = 0.8  # It is enough to find one word in a gap.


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

    def evidence(self, hypothesis: Hypothesis, odds: Odds) -> Evidence:
        least, most = _DOUBTFUL
        if max(odds.values()) > most:
            return {}
        doubtful = [
            (odds[region], place)
            for place, region in enumerate(hypothesis.regions)
            if odds[region] > least and region.claim is not Claim.WILDCARD
        ]
        places = [place for _, place in sorted(doubtful, reverse=True)[:_MOST_REGIONS]]
        windows = {place: _window(hypothesis, place) for place in places}
        return {
            hypothesis.regions[place]: self._challenge(hypothesis, place, window)
            for place, window in windows.items()
            if window.start < window.stop
        }

    def _challenge(self, hypothesis: Hypothesis, place: int, window: slice) -> dict[str, float]:
        region, scores = hypothesis.regions[place], hypothesis.search_result.scores
        acoustics, silence = scores.acoustics, self._model.units.silence
        before, after = hypothesis.neighbours(place)
        left = (
            before.pronunciations[0][-1]
            if before and before.word and before.end == window.start
            else silence
        )
        right = (
            after.pronunciations[0][0]
            if after and after.word and after.start == window.stop
            else silence
        )
        units = self._loop_units(acoustics.units)
        best = self._loop.explain(
            self._scores(window, acoustics), units, (left, right), region.pronunciations
        )

        own = scores.fillers[window.stop] - scores.fillers[window.start]
        if region.segment:
            as_pause = scores.fillers[region.end] - scores.fillers[region.start]
            own += region.segment.acoustic_score - as_pause
        ratio = max((best.score - own) / acoustics.tuning.score_scale, -100.0)
        phones = [phone for word in best.words for phone in word if phone != silence]
        distances = (
            Levenshtein.normalized_distance(phones, list(each)) for each in region.pronunciations
        )
        return {
            "rival_ratio": ratio,
            "rival_distance": min(distances, default=1.0),
            "is_speech": hypothesis.speech.probability(window),
            "choices": hypothesis.log_choices(region),
        }

    def _scores(self, window: slice, acoustics: Acoustics) -> Floats:
        """The search may have scored frames in pairs, so start at the same frame of a pair."""
        early = window.start % LONGEST_STRIDE
        vectors = acoustics.features.vectors[window.start - early : window.stop]
        scores: Floats = self._scorer(acoustics)(vectors)
        return scores[early:]

    def _prepare(self, units: Units) -> None:
        scores = np.zeros((1, len(self._columns)), np.float32)
        self._loop.explain(scores, self._loop_units(units), (units.silence, units.silence))


def _window(hypothesis: Hypothesis, place: int) -> slice:
    """The frames that rivals may explain otherwise: a word, or the loudest sound in a gap."""
    region, margin = hypothesis.regions[place], hypothesis.frames(_MARGIN_SECONDS)
    if region.pronunciations:
        return hypothesis.widened(place, _MARGIN_SECONDS)
    sound, _ = hypothesis.loudest_sound(region)
    start = max(sound.start - margin, region.start)
    longest = hypothesis.frames(_LONGEST_SOUND_SECONDS)
    return slice(start, min(sound.stop + margin, region.end, start + longest))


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
