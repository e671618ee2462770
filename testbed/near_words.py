"""Real sentences beside grammars that have another word, a phone or two away, in one place."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve
from numpy.random import Generator
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from decoder import Entry
from decoder.acoustics.models import load_model
from decoder.languages.text import only_letters
from decoder.lexicon.lexicon import Lexicon
from testbed.cases import Case, as_foreign, grammar_of
from testbed.speakers import groups_of
from testbed.training_sets import kept_back_records, training_sets, words_in

_LEAST_PHONES = 3  # of a word that is replaced; shorter ones are often hardly said at all
_MADE_UP, _TRIES = 8, 60


class Words:
    """The words of the training speech, which are ordinary ones and not the dictionary's names."""

    def __init__(self, corpora: Path) -> None:
        self.pronounce = functools.cache(load_model().pronounce)
        records = dict(training_sets(corpora))["books"]
        said = {word for each in records for word in words_in(each["text"])}
        self.all = sorted(filter(self.pronounce, said))

    def near(self, word: str, rng: Generator) -> str | None:
        """A word that is one phone away, or two, with equal chances. None if there is none."""
        pronunciations = self.pronounce(word)
        if not pronunciations:
            return None
        others = self._candidates(word, rng)
        sounds = [self.pronounce(each)[0] for each in others]
        found = process.extract(
            pronunciations[0], sounds, scorer=Levenshtein.distance, score_cutoff=2, limit=None
        )
        by_distance: dict[int, list[str]] = {}
        for _, distance, index in found:
            if self.differ(word, others[index]):
                by_distance.setdefault(distance, []).append(others[index])
        return str(rng.choice(by_distance[rng.choice(list(by_distance))])) if by_distance else None

    def differ(self, word: str, other: str) -> bool:
        return set(self.pronounce(word)).isdisjoint(self.pronounce(other))

    def _candidates(self, word: str, rng: Generator) -> Sequence[str]:
        return self.all


class LanguageWords(Words):
    """Those that were `said` in the language of a model, which has no dictionary.

    A few hundred words hold few near ones, so more are made up by changing the spelling.
    """

    def __init__(self, model: str, said: Iterable[str]) -> None:
        self.pronounce = Lexicon(load_model(model)).pronounce
        plain = {each.lower() for each in said if each and each == only_letters(each)}
        self.all = sorted(filter(self.pronounce, plain))
        self._letters = "".join(self.all)
        self._pairs = {pair for each in self.all for pair in itertools.pairwise(f" {each} ")}

    def _candidates(self, word: str, rng: Generator) -> Sequence[str]:
        changed = (self._changed(word.lower(), rng) for _ in range(_TRIES))
        made_up = itertools.islice(filter(self._looks_real, changed), _MADE_UP)
        return [*self.all, *filter(self.pronounce, made_up)]

    def _changed(self, word: str, rng: Generator) -> str:
        """Up to two letters take the place of up to two others."""
        place, start = rng.integers(len(word) + 1), rng.integers(len(self._letters))
        removed, added = rng.choice([0, 1, 1, 2], 2)
        return word[:place] + self._letters[start : start + added] + word[place + removed :]

    def _looks_real(self, word: str) -> bool:
        return self._pairs.issuperset(itertools.pairwise(f" {word} "))


def sentences(corpora: Path, model: str | Path | None) -> list[Case]:
    """No head has heard their speakers. Each has a grammar of that sentence alone."""
    records = kept_back_records(dict(training_sets(corpora))["volunteers"])
    groups, cases = groups_of(each["speaker"] for each in records), []
    for record in records:
        words = words_in(record["text"])
        if all(map(load_model().pronounce, words)):
            said = " ".join(words)
            entry = Entry(Path(record["audio_filepath"]), said)
            grammar, group = grammar_of([[word] for word in words]), groups[record["speaker"]]
            cases.append(Case(entry=entry, grammar=grammar, group=group, said=said, model=model))
    return cases


def with_near_words(cases: Sequence[Case], words: Words, each: int) -> Iterator[tuple[Case, Case]]:
    """For so many words of `each` sentence: a case whose grammar has a near word in its place,
    and one whose grammar has both.
    """
    rng = np.random.default_rng(0)
    for case in cases:
        said = case.said.split()
        places = [
            n for n, word in enumerate(said) if len(words.pronounce(word)[0]) >= _LEAST_PHONES
        ]
        for place in rng.permutation(places)[:each]:
            if near := words.near(said[place], rng):
                before, after = (
                    [[word] for word in part] for part in (said[:place], said[place + 1 :])
                )
                instead = grammar_of([*before, [near], *after])
                both = grammar_of([*before, [said[place], near], *after])
                yield as_foreign(evolve(case, grammar=instead)), evolve(case, grammar=both)
