"""The second level of two-level DP matching: the best way to cut the input into a sentence.

Sakoe's equation 13 counts the words x. Under a grammar, its state q takes the place of the count:

    T(q, m) = min over (p, word) that lead to q, and l < m, of T(p, l) + D^word(l, m)
"""

import heapq
import math
from collections.abc import Iterator

import numpy as np
from attrs import frozen
from numpy.lib.stride_tricks import sliding_window_view

from decoder import limits
from decoder.acoustics.interface import PartMatch, PartMatcher
from decoder.grammar.language import Language, State
from decoder.recognition.options import Options
from decoder.recognition.result import Result, Status, Word, result_of
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.templates.whole import WholePass
from decoder.recognition.vocabulary import Vocabulary
from decoder.support.arrays import Doubles, Floats, Ints

_MOST_PREFIXES = 200  # of one length; only a grammar with endlessly many states has more
_MOST_WORDS = 50


@frozen(eq=False, kw_only=True)
class _Prefix:
    """Some words, at every time at which they and a pause after them could end."""

    state: State
    totals: Doubles  # [m]: T
    word: str = ""
    earlier: "_Prefix | None" = None
    starts: Ints  # [m]: of that word
    ends: Ints


class TwoLevelRecogniser:
    def __init__(self, vocabulary: Vocabulary, options: Options, matcher: PartMatcher) -> None:
        self.vocabulary = vocabulary
        self._options = options
        self._matcher = matcher

    def open(self, offset: float = 0.0) -> WholePass:
        return WholePass(self.recognise, self.vocabulary.model.sample_rate, offset)

    def recognise(self, samples: Floats, offset: float) -> Result:
        model, options = self.vocabulary.model, self._options
        if len(samples) > limits.MAX_UTTERANCE_SECONDS * model.sample_rate:
            return Result(status=Status.REJECTED)
        match = self._matcher.match_parts(samples, self.vocabulary.words)
        if len(match.frames) == 0:
            return Result(status=Status.SILENCE)
        weight = model.tuning.word_weight if options.word_weight is None else options.word_weight
        language = Language(self.vocabulary.grammar, weight, options.constraints)
        prefixes = (each for each in _prefixes(match, language) if each.word)
        totals = {each: each.totals[-1] - language.final(each.state) for each in prefixes}
        best = min(totals, key=totals.__getitem__, default=None)
        if best is None or totals[best] == math.inf:
            return Result(status=Status.REJECTED)
        words = tuple(self._words(best, match, offset))[::-1]
        said = tuple(word.word for word in words)
        sentence = parsed_sentence(self.vocabulary, said, words, score=-float(totals[best]))
        confidence = math.prod(word.confidence or 0.0 for word in words)
        status = Status.OK if options.accepts(confidence) else Status.REJECTED
        return result_of(sentence, status, confidence=confidence, alternatives=(sentence,))

    def _words(self, prefix: _Prefix, match: PartMatch, offset: float) -> Iterator[Word]:
        """They come from the last to the first."""
        at = len(match.frames)
        while prefix.earlier is not None:
            start, end = int(prefix.starts[at]), int(prefix.ends[at])
            frames = (match.frames[start], match.frames[end - 1] + 1)
            seconds = (
                round(offset + int(each) / self.vocabulary.model.frame_rate, 6) for each in frames
            )
            yield Word(
                prefix.word, next(seconds), next(seconds), match.confidence(prefix.word, start, end)
            )
            prefix, at = prefix.earlier, start


def _prefixes(match: PartMatch, language: Language) -> Iterator[_Prefix]:
    """Word by word, all those that are at some time the best way into their state."""
    pauses = np.cumsum(np.append(0.0, match.pause_distances))
    times = np.arange(len(pauses), dtype=np.int32)
    level = [_Prefix(state=language.start(), totals=pauses, starts=times, ends=times)]
    best: dict[State, Doubles] = {}
    for _ in range(_MOST_WORDS):
        longer = [each for prefix in level for each in _extended(prefix, match, language, pauses)]
        for each in longer:
            best[each.state] = np.minimum(best.get(each.state, np.inf), each.totals)
        leading = [each for each in longer if _leads(each.totals, best[each.state])]
        level = heapq.nsmallest(_MOST_PREFIXES, leading, key=lambda each: each.totals[-1])
        yield from level


def _leads(totals: Doubles, best: Doubles) -> bool:
    return bool(np.any((totals == best) & (totals < math.inf)))


def _extended(
    prefix: _Prefix, match: PartMatch, language: Language, pauses: Doubles
) -> Iterator[_Prefix]:
    expected = (word for each in language.expected(prefix.state) for word in each.words)
    for word in dict.fromkeys(expected):
        if word in match.distances and (step := language.step(prefix.state, word)):
            totals, lengths = _after_word(prefix.totals, match.distances[word])
            totals, ends = _after_pause(totals + language.word_cost(prefix.state) - step[1], pauses)
            starts = ends - lengths[ends]
            yield _Prefix(
                state=step[0], totals=totals, word=word, earlier=prefix, starts=starts, ends=ends
            )


def _after_word(totals: Doubles, distances: Floats) -> tuple[Doubles, Ints]:
    """Each time gets the best total with the word ending there, and the word's length."""
    longest = distances.shape[1]
    padded = np.concatenate([np.full(longest - 1, np.inf), totals[:-1]])
    candidates = sliding_window_view(padded, longest)[:, ::-1] + distances
    return np.append(np.inf, candidates.min(axis=1)), np.append(0, candidates.argmin(axis=1) + 1)


def _after_pause(totals: Doubles, pauses: Doubles) -> tuple[Doubles, Ints]:
    """The same with a pause of any length after it, and the time at which that begins."""
    without_pause = totals - pauses
    least = np.minimum.accumulate(without_pause)
    times = np.where(without_pause == least, np.arange(len(totals), dtype=np.int32), 0)
    return least + pauses, np.maximum.accumulate(times)
