"""Asking a neural model itself what else might have been said in each region.

A sum over a word hides one wrong phone among many good ones. So each alternative is spelled out
between the word's neighbours, and scored over all its timings. The blank costs nothing here, as it
does in the search, because that cost favours the longer of two words.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from decoder.acoustics.interface import Posteriors
from decoder.grammar import WordSet
from decoder.grammar.rules import WILDCARD
from decoder.lexicon.neighbours import neighbours
from decoder.lexicon.protocol import Pronunciation
from decoder.recognition.verification.hypothesis import Claim, Evidence, Hypothesis, Region
from decoder.search.forward import log_likelihoods
from decoder.support.arrays import Doubles
from decoder.support.odds import logistic

_MARGIN_SECONDS = 0.16  # of a pause, that may belong to the word beside it
_MOST_CHOICES = 120  # A longer list is left to the search, which has compared its words already.
_SHORT_PHONES = 4
_PREFIX_PHONES = 2
_DOUBTED = 1.5  # nats; if no edit of a word fits so much better, nor will another word
_PLAIN = 40.0  # nats; a ratio beyond this says no more


def with_alternatives(seen: Evidence, hypothesis: Hypothesis, posteriors: Posteriors) -> Evidence:
    """Add to what the search has `seen`."""
    examiner, evidence = _Examiner(hypothesis, posteriors), {}
    for place, region in enumerate(hypothesis.regions):
        if region.pronunciations:
            own = examiner.of_word(region, place)
        elif region.claim is Claim.GAP:
            own = examiner.of_gap(place)
        else:
            own = {}
        evidence[region] = seen[region] | own
    return evidence


class _Examiner:
    def __init__(self, hypothesis: Hypothesis, posteriors: Posteriors) -> None:
        self._hypothesis = hypothesis
        self._vocabulary = hypothesis.search_result.scores.vocabulary
        self._blank = self._vocabulary.model.units.silence
        probabilities = np.exp(posteriors.tokens, dtype=np.float64)
        any_phone = np.delete(probabilities, self._blank, axis=1).sum(axis=1)
        # Column `count + p` is any phone but p, so `count + blank` is any phone at all.
        self._count = probabilities.shape[1]
        others = any_phone[:, None] - probabilities
        others[:, self._blank] = any_phone
        self._columns = np.hstack([probabilities, others.clip(min=0)])
        words = (each for each in hypothesis.regions if each.pronunciations)
        self._heard = {each: self._pronunciation_heard(each) for each in words}

    def of_word(self, word: Region, place: int) -> dict[str, float]:
        phones, count = self._heard[word], len(self._heard[word])
        edits, choices = list(self._edits(phones)), self._other_choices(word)
        variants = [each for each in word.pronunciations if each != phones]
        kinds = (edits, choices, variants, self._after_a_hesitation(phones, choices))
        ratios = self._ratios(place, phones, [each for kind in kinds for each in kind])
        edited, chosen, varied, hesitant = np.split(ratios, np.cumsum([*map(len, kinds)])[:-1])
        _, dropped, added = np.split(edited, [count, 2 * count])
        edit = _any(edited)
        is_doubted = word.claim is Claim.WORD and edit > _DOUBTED
        near = self._neighbours(word) if is_doubted else []
        neighbour = _any(self._ratios(place, phones, near)) if near else 0
        other_choice = logistic(_any(chosen) / 2)
        weight = min(count / _SHORT_PHONES, 1)  # A short word is often mumbled.
        return {
            "edit_ratio": edit * weight,
            "edit_share_ratio": edit / math.sqrt(self._hypothesis.word_count),
            "neighbour_ratio": max(neighbour, 0) * weight,
            "no_onset_ratio": float(dropped[0]),
            "edge_more_ratio": _any(added[[0, -1]]),
            "other_choice_ratio": self._hypothesis.log_choices(word) * other_choice,
            "meant_word_ratio": other_choice,
            "hesitation_ratio": logistic(_any(hesitant) / 2),
            "other_pronunciation": _any(varied),  # Such an edit is no other word.
            "phones": count,
        }

    def of_gap(self, place: int) -> dict[str, float]:
        """The alternative is that it holds two phones."""
        two_phones = (self._count + self._blank,) * 2
        return {"phones_ratio": float(self._ratios(place, (), [two_phones])[0])}

    def _other_choices(self, word: Region) -> list[Pronunciation]:
        lists = (each.words for each in self._allowed_at(word))
        words = {choice for each in lists if len(each) <= _MOST_CHOICES for choice in each}
        others = {
            each for choice in words - {WILDCARD} for each in self._vocabulary.pronounce(choice)
        }
        return sorted(others.difference(word.pronunciations))

    def _allowed_at(self, word: Region) -> Sequence[WordSet]:
        """A skip word may be one of those for the nearest place, as with "up" in "uh, left"."""
        choices = self._hypothesis.choices
        if word in choices:
            return choices[word]
        nearest = min(choices, key=lambda each: abs(each.start - word.start), default=word)
        return choices.get(nearest, ())

    def _after_a_hesitation(
        self, phones: Pronunciation, choices: Sequence[Pronunciation]
    ) -> list[Pronunciation]:
        """A choice that ends this word may have come after one, as in "um, lock" for "unlock"."""
        stems = [phones[cut:] for cut in range(1, _PREFIX_PHONES + 1) if phones[cut:] in choices]
        hesitations = self._vocabulary.skip_words.hesitations
        strings = ((*hesitation, *stem) for stem in stems for hesitation in hesitations)
        return [each for each in strings if each != phones]

    def _neighbours(self, word: Region) -> list[Pronunciation]:
        """A wrong phone that makes another word is far likelier meant than one that makes none."""
        dictionary = self._vocabulary.model.dictionary
        near = neighbours(dictionary, self._heard[word]) if dictionary else []
        return [each for each in near if each not in word.pronunciations]

    def _edits(self, phones: Pronunciation) -> Iterator[Pronunciation]:
        """Each phone replaced, then each dropped, and then one added in each place."""
        for place, phone in enumerate(phones):
            yield (*phones[:place], self._count + phone, *phones[place + 1 :])
        for place in range(len(phones)):
            yield (*phones[:place], *phones[place + 1 :])
        for place in range(len(phones) + 1):
            yield (*phones[:place], self._count + self._blank, *phones[place:])

    def _ratios(self, place: int, own: Pronunciation, others: Sequence[Pronunciation]) -> Doubles:
        """The log likelihood of each of the `others` in this place, over that of `own`."""
        region = self._hypothesis.regions[place]
        before, after = self._hypothesis.neighbours(place)
        start, end = region.start, region.end
        left: Pronunciation = ()
        right: Pronunciation = ()
        if region.pronunciations:
            window = self._hypothesis.widened(place, _MARGIN_SECONDS)
            start, end = window.start, window.stop
        if before and before.end == start:
            start, left = before.start, self._heard[before]
        if after and after.start == end:
            end, right = after.end, self._heard[after]
        strings = [(*left, *each, *right) for each in (own, *others)]
        scores = log_likelihoods(self._columns[start:end], self._blank, strings)
        ratios: Doubles = scores[1:] - scores[0]
        return ratios.clip(-_PLAIN, _PLAIN)

    def _pronunciation_heard(self, word: Region) -> Pronunciation:
        if len(word.pronunciations) == 1:
            return word.pronunciations[0]
        scores = log_likelihoods(
            self._columns[word.start : word.end], self._blank, word.pronunciations
        )
        return word.pronunciations[int(scores.argmax())]


def _any(ratios: Doubles) -> float:
    return float(np.logaddexp.reduce(ratios, initial=-_PLAIN))
