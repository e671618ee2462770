"""Real sentences beside grammars that have another word, a phone or two away, in one place."""

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve
from numpy.random import Generator
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from decoder import Entry, Grammar
from decoder.acoustics.models import load_model
from testbed.cases import Case, as_foreign
from testbed.speakers import groups_of
from testbed.training_sets import kept_back_records, training_sets, words_in

_LEAST_PHONES = 3  # of a word that is replaced; shorter ones are often hardly said at all


class Words:
    """The words of the training speech, which are ordinary ones and not the dictionary's names."""

    def __init__(self, corpora: Path) -> None:
        self.pronounce = functools.cache(load_model().pronounce)
        records = dict(training_sets(corpora))["books"]
        said = {word for each in records for word in words_in(each["text"])}
        self.all = sorted(filter(self.pronounce, said))
        self._sounds = [self.pronounce(word)[0] for word in self.all]

    def near(self, word: str, rng: Generator) -> str | None:
        """A word that is one phone away, or two, with equal chances. None if there is none."""
        ways = self.pronounce(word)
        if not ways:
            return None
        found = process.extract(
            ways[0], self._sounds, scorer=Levenshtein.distance, score_cutoff=2, limit=None
        )
        by_distance: dict[int, list[str]] = {}
        for _, distance, index in found:
            if self.differ(word, self.all[index]):
                by_distance.setdefault(distance, []).append(self.all[index])
        return str(rng.choice(by_distance[rng.choice(list(by_distance))])) if by_distance else None

    def differ(self, word: str, other: str) -> bool:
        return set(self.pronounce(word)).isdisjoint(self.pronounce(other))


def sentences(corpora: Path, model: str | Path | None) -> list[Case]:
    """By the volunteers whom no head has heard. Each has a grammar of that sentence alone."""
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


def grammar_of(places: Sequence[Sequence[str]]) -> Grammar:
    """One of the words of each place, in turn."""
    choices = (" | ".join(f'"{word}"' for word in dict.fromkeys(each)) for each in places)
    return Grammar.from_text("start: " + " ".join(f"({choice})" for choice in choices))
