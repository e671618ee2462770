"""Features of a whole sentence that was found inside other speech.

An hour of talk holds a near match for almost any short phrase, so a spotted sentence needs far
more evidence than one that was said by itself, unless it is long.
"""

import math
from typing import NamedTuple

from decoder.grammar.rules import WILDCARD
from decoder.recognition.searcher import SearchResult
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path

_MANY_PHONES = 16  # more add nothing that the fitting cases could show


class SpottedFeatures(NamedTuple):
    doubt: float  # of its words, as they would be judged if they had been said alone
    phones: float
    seconds: float
    shortfall: float  # behind the free loop of phones, for each phone
    gain: float  # over silence and noise, for each phone


def spotted_features(
    path: Path, of_words: float, search_result: SearchResult, vocabulary: Vocabulary
) -> SpottedFeatures:
    scores, words = search_result.scores, [each for each in path.segments if each.word != WILDCARD]
    phones = max(sum(len(vocabulary.pronounce(each.word)[0]) for each in words), 1)
    seconds = sum(each.frames for each in words) / vocabulary.model.frame_rate
    unit = scores.acoustics.tuning.score_scale * phones
    own = sum(each.acoustic_score for each in words)
    free = sum(scores.free[each.end] - scores.free[each.start] for each in words)
    fillers = sum(scores.fillers[each.end] - scores.fillers[each.start] for each in words)
    bounded = min(max(of_words, 1e-4), 1 - 1e-4)
    return SpottedFeatures(
        doubt=math.log((1 - bounded) / bounded) / 2,
        phones=2 * math.log(min(phones, _MANY_PHONES) / 7),
        seconds=2 * math.log(min(max(seconds, 0.1), 1.5) / 0.6),
        shortfall=math.asinh((free - own) / unit),
        gain=math.asinh((own - fillers) / unit / 10),
    )
