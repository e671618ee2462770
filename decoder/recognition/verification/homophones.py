"""Sentences that sound like the best one and mean something else. No model can tell them apart."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from decoder import limits
from decoder.grammar.language import Language, State
from decoder.grammar.meaning import meaning_of
from decoder.grammar.rules import Words
from decoder.lexicon.protocol import Pronunciation
from decoder.lexicon.sound_index import SoundIndex
from decoder.recognition.searcher import Searcher, SearchResult
from decoder.search.paths import Path

_MOST_STEPS = 5_000  # of looking for them in one sentence
# "Read" sounds like "red" in only one of its pronunciations, so the two are homophones only if that
# one was said. A sentence's share falls by a factor of e for so many score scales that it lags.
_SCORE_STEP = 2.0
_LEAST_SHARE = 0.05  # of the best sentence's acoustic likelihood, with which another still counts


@frozen(kw_only=True)
class Homophone:
    path: Path
    share: float  # of its meaning, among all that sound alike


class _Place(NamedTuple):
    """A position in the phones of the best sentence."""

    words: int  # that have been begun
    rest: Pronunciation  # of the last of them


class _Prefix(NamedTuple):
    words: Words
    state: State
    log_weight: float
    place: _Place


class Homophones:
    """Finds the sentences that sound like a given one. Threads may share it."""

    def __init__(self, searcher: Searcher) -> None:
        self._searcher = searcher
        self._vocabulary = searcher.vocabulary
        weight = 0.0 if searcher.options.word_weight == 0 else 1.0
        self._language = Language(self._vocabulary.grammar, weight, searcher.options.constraints)

    def of(self, best: Path, search_result: SearchResult) -> list[Homophone]:
        """One for each distinct meaning, beginning with that of the best sentence."""
        log_weights = self._sound_alikes(best.words)
        meanings = {}
        if len(log_weights) > 1 and best.words in log_weights:
            grammar, lists = self._vocabulary.grammar, self._vocabulary.word_lists
            meanings = {words: meaning_of(grammar, lists, words) for words in log_weights}
        if len(set(meanings.values())) <= 1:
            return [Homophone(path=best, share=1.0)]

        others = self._searcher.align(
            search_result.scores, log_weights.keys() - {best.words}
        ).sentences
        step = _SCORE_STEP * search_result.scores.acoustics.tuning.score_scale
        heaviest = max(log_weights.values())
        totals: dict[str, float] = {}
        paths: dict[str, Path] = {}
        for path in (best, *others):
            likelihood = math.exp(min(path.acoustic_score - best.acoustic_score, 0) / step)
            if likelihood >= _LEAST_SHARE:
                meaning, weight = meanings[path.words], math.exp(log_weights[path.words] - heaviest)
                totals[meaning] = totals.get(meaning, 0.0) + likelihood * weight
                paths.setdefault(meaning, path)
        whole = sum(totals.values()) or 1.0
        return [Homophone(path=paths[each], share=totals[each] / whole) for each in paths]

    def _sound_alikes(self, said: Words) -> dict[Words, float]:
        """The sentences that can be said with its phones, and their log weights in the grammar."""
        language = self._language
        found: dict[Words, float] = {}
        pending = [_Prefix((), language.start(), 0.0, _Place(0, ()))]
        seen: set[tuple[Words, _Place]] = set()
        while pending and len(seen) < _MOST_STEPS and len(found) < limits.MAX_TIES:
            words, state, log_weight, place = pending.pop()
            if place == (len(said), ()) and (final := language.final(state)) > -math.inf:
                found[words] = log_weight + final
            following = self._words_from(place, said, ())
            # The sentence itself is tried first, so that it is among those found.
            for word, after in sorted(following, key=lambda each: each[0] in said):
                longer = (*words, word)
                if (longer, after) not in seen and (step := language.step(state, word)):
                    seen.add((longer, after))
                    added = step[1] - language.word_cost(state)
                    pending.append(_Prefix(longer, step[0], log_weight + added, after))
        return found

    def _words_from(
        self, place: _Place, said: Words, begun: Pronunciation
    ) -> Iterator[tuple[str, _Place]]:
        """The words that begin with `begun` and go on with the phones from this place."""
        for phone, after in self._phones_from(place, said):
            phones = (*begun, phone)
            for sound, word in self._sounds.beginning_with(phones):
                if sound != phones:  # it is longer, as are all that follow it
                    yield from self._words_from(after, said, phones)
                    break
                yield word, after

    def _phones_from(self, place: _Place, said: Words) -> Sequence[tuple[int, _Place]]:
        if place.rest:
            return [(place.rest[0], _Place(place.words, place.rest[1:]))]
        pronunciations = (
            self._vocabulary.pronounce(said[place.words]) if place.words < len(said) else ()
        )
        return [(phones[0], _Place(place.words + 1, phones[1:])) for phones in pronunciations]

    @functools.cached_property
    def _sounds(self) -> SoundIndex:
        return SoundIndex(self._vocabulary.grammar.words, self._vocabulary.pronounce)
