"""Pieces of the training speech that no head has heard, each with grammars invented around it.

They keep the confidence from learning the habits of the few grammars that the corpora have.
"""

import functools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from attrs import evolve

from decoder import Entry, Grammar
from decoder.audio.samples import Samples
from decoder.grammar.rules import WILDCARD
from testbed.cases import Case, as_foreign, grammar_of, one_of
from testbed.extra_words import DIGITS
from testbed.near_words import Words
from testbed.speakers import Group, groups_of
from training.head.alignment import Utterance
from training.head.hesitations import sounds_for_hesitations, with_a_hesitation
from training.head.pieces import Clip, piece_of

_CHOICE_COUNTS = (1, 1, 1, 1, 2, 4, 10, 30)  # of words that a grammar allows in one place
_SHORT_WORDS = ("no", "not", "don't", "oh", "off", "on", "up", "two", "eight", "and", "stop")
_USUAL_SKIP_WORDS = ("please", "thanks", "uh", "um", "er")
_CLEAR_SECONDS = 0.22  # A shorter word is often mumbled, and cannot be cut out.
_LAX_SYLLABLE = re.compile(r"^(un|a|o|en|em)(?=...)|(?<=...)(er|or|a|om|um)$")
_LAX_PREFIX = re.compile(r"^(un|a|en|em)(?=..)")
_PREFIX = re.compile(r"^(un|dis|de|re|be|in|im|en|em|a|o)(?=...)")


class Stock(NamedTuple):
    """The words of a language that invented grammars use in particular ways."""

    short_words: Sequence[str]
    skip_words: Sequence[str]
    digits: Sequence[str]


class Inventor:
    """It serves one language. The `utterances` are listed by the name of their set."""

    def __init__(
        self,
        words: Words,
        stock: Stock,
        utterances: Mapping[str, Sequence[tuple[Utterance, Group]]],
        seed: int = 0,
    ) -> None:
        self._rng = np.random.default_rng(seed)
        self._words, self._stock = words, stock
        self.utterances = utterances

    def whole(self, name: str) -> list[Case]:
        return [_case(*each, 0, len(each[0].words), (0.3, 0.3)) for each in self.utterances[name]]

    def pieces(self, name: str, count: int, longest: int) -> Iterator[Case]:
        """Each has up to so many words."""
        for span in self._spans(self.utterances[name], count, longest):
            yield _case(*span, self._rng.uniform(0.1, 0.5, 2))

    def hesitant(self, name: str, count: int) -> Iterator[Case]:
        """English pieces with a hesitation between two of their words."""
        rng = self._rng
        usable = [each for each in self.utterances[name] if sounds_for_hesitations(each[0])]
        for utterance, group, first, end in self._spans(usable, count, longest=7):
            if end - first == 1:
                continue
            place = int(rng.integers(first + 1, end))
            yield self.as_said(self._hesitating(utterance, group, first, place, end))

    def hesitation_or_prefix(self, name: str, count: int) -> Iterator[Case]:
        """The grammar has both "lock" and "unlock", and "um, lock" or "unlock" is said.

        There are up to so many cases of each.
        """
        hesitant, prefixed = [], []
        for utterance, group in self.utterances[name]:
            for place, word in enumerate(utterance.words):
                stem = _LAX_PREFIX.sub("", word.text)
                if stem != word.text and self._words.pronounce(stem):
                    prefixed.append((utterance, group, place, stem))
                is_clear = word.end - word.start > _CLEAR_SECONDS
                if is_clear and sounds_for_hesitations(utterance):
                    longer = filter(self._words.pronounce, (f"un{word.text}", f"a{word.text}"))
                    hesitant += ((utterance, group, place, each) for each in longer)
        for utterance, group, first, place, end, longer in self._around(hesitant, count):
            piece = self._hesitating(utterance, group, first, place, end)
            yield self._allowing(piece, longer, place - first)
        for utterance, group, first, place, end, stem in self._around(prefixed, count):
            piece = _case(utterance, group, first, end, (0.3, 0.3))
            yield self._allowing(piece, stem, place - first)

    def with_a_syllable_less(self, pieces: Iterable[Case]) -> Iterator[Case]:
        """The grammar lacks a syllable that could pass for a hesitation, as in "writer"."""
        for piece in pieces:
            for place, word in enumerate(piece.said.split()):
                stem = _LAX_SYLLABLE.sub("", word, count=1)
                if stem != word and self._words.pronounce(stem):
                    places = self._places(piece)
                    places[place][0] = stem
                    yield as_foreign(evolve(piece, grammar=grammar_of(places)))

    def without_a_prefix(self, name: str) -> Iterator[Case]:
        """The grammar lacks the first syllable of all, which could pass for a skipped "um"."""
        for utterance, group in self.utterances[name]:
            for first, word in enumerate(utterance.words):
                end = min(first + int(self._rng.integers(2, 7)), len(utterance.words))
                stem = _PREFIX.sub("", word.text)
                wanted = [stem, *(each.text for each in utterance.words[first + 1 : end])]
                if stem != word.text and all(map(self._words.pronounce, wanted)):
                    piece = _case(utterance, group, first, end, (0.3, 0.3))
                    yield as_foreign(evolve(piece, grammar=one_of(" ".join(wanted))))

    def as_said(self, piece: Case) -> Case:
        return evolve(piece, grammar=grammar_of(self._places(piece)))

    def in_a_list(self, word: Case, lengths: Sequence[int]) -> Case:
        others = [self._far(word.said) for _ in range(self._rng.choice(lengths) - 1)]
        return evolve(word, grammar=grammar_of([[word.said, *others]]))

    def beside_a_list(self, word: Case, lengths: Sequence[int]) -> Case:
        others = [self._far(word.said) for _ in range(self._rng.choice(lengths))]
        return as_foreign(evolve(word, grammar=grammar_of([others])))

    def in_a_loop(self, piece: Case) -> Case:
        words = dict.fromkeys([*piece.said.split(), *(self._far(piece.said) for _ in range(8))])
        choice = " | ".join(f'"{word}"' for word in words)
        return evolve(piece, grammar=Grammar.from_text(f"start: ({choice})+"))

    def with_a_skip_word(self, piece: Case) -> Case:
        """The first or the last word that was said is skipped, as a real "please" would be."""
        places, said, edge = self._places(piece), piece.said.split(), self._rng.choice([0, -1])
        del places[edge]
        skip_words = (said.pop(edge), *self._stock.skip_words)
        entry = Entry(piece.entry.audio, " ".join(said))
        return evolve(piece, grammar=grammar_of(places), entry=entry, skip_words=skip_words)

    def with_a_wildcard(self, piece: Case) -> Case:
        places, first = self._places(piece), self._long_word(piece)
        said = piece.said.split()
        end = first + int(self._rng.integers(1, max(len(said) - 1, 2)))
        places[first:end], said[first:end] = [[WILDCARD]], [WILDCARD]
        entry = evolve(piece.entry, text=" ".join(said))
        return evolve(piece, grammar=grammar_of(places), entry=entry, said=entry.text)

    def with_another_word(self, piece: Case, near_share: float) -> Case:
        places, place = self._places(piece), self._long_word(piece)
        places[place][0] = self._other_than(places[place][0], near_share)
        return as_foreign(evolve(piece, grammar=grammar_of(places)))

    def with_a_word_less(self, piece: Case) -> Case:
        places = self._places(piece)
        del places[self._long_word(piece)]
        return as_foreign(evolve(piece, grammar=grammar_of(places)))

    def with_a_word_more(self, piece: Case, words: Sequence[str] = ()) -> Case:
        """One of these `words` is wanted too, or by default a short one."""
        places, words = self._places(piece), words or self._stock.short_words
        added = self._rng.permutation(words)[: self._rng.choice(_CHOICE_COUNTS)]
        places.insert(self._rng.integers(len(places) + 1), list(added))
        return as_foreign(evolve(piece, grammar=grammar_of(places)))

    def counted(self, piece: Case, more: int) -> Case:
        """As for a code, the grammar takes any of some words, but so many `more` than were said."""
        said = piece.said.split()
        case = evolve(
            piece, grammar=grammar_of([[*said, *self._stock.digits]] * (len(said) + more))
        )
        return as_foreign(case) if more else case

    def _around(
        self, spots: Sequence[tuple[Utterance, Group, int, str]], count: int
    ) -> Iterator[tuple[Utterance, Group, int, int, int, str]]:
        """Up to so many of the places, each with the first and the end of some words around it."""
        for number in self._rng.permutation(len(spots))[:count]:
            utterance, group, place, other = spots[number]
            first = max(place - int(self._rng.choice([0, 0, 1, 2])), 0)
            end = min(place + int(self._rng.integers(1, 5)), len(utterance.words))
            if all(self._words.pronounce(each.text) for each in utterance.words[first:end]):
                yield utterance, group, first, place, end, other

    def _allowing(self, piece: Case, other: str, place: int) -> Case:
        places = self._places(piece)
        places[place].append(other)
        return evolve(piece, grammar=grammar_of(places))

    def _hesitating(
        self, utterance: Utterance, group: Group, first: int, place: int, end: int
    ) -> Case:
        samples = _scaled(with_a_hesitation(utterance, first, place, end, self._rng))
        return evolve(_case(utterance, group, first, end, (0, 0)), alter=lambda _: samples)

    def _spans(
        self, utterances: Sequence[tuple[Utterance, Group]], count: int, longest: int
    ) -> Iterator[tuple[Utterance, Group, int, int]]:
        """None begins or ends with a word that is merely mumbled."""
        rng = self._rng
        while count:
            utterance, group = utterances[rng.integers(len(utterances))]
            length = min(int(rng.integers(longest)) + 1, len(utterance.words))
            first = int(rng.integers(len(utterance.words) - length + 1))
            words = utterance.words[first : first + length]
            is_clear = all(each.end - each.start > _CLEAR_SECONDS for each in (words[0], words[-1]))
            if is_clear and all(self._words.pronounce(each.text) for each in words):
                count -= 1
                yield utterance, group, first, first + length

    def _places(self, piece: Case) -> list[list[str]]:
        """Each place has the word that was said, and then the others that the grammar allows."""
        places = [[word] for word in piece.said.split()]
        for place in places:
            count = self._rng.choice(_CHOICE_COUNTS) - 1
            place += [self._other_than(place[0], near_share=0.1) for _ in range(count)]
        return places

    def _long_word(self, piece: Case) -> int:
        """The place of a word, with less chance for one like "a" or "of"."""
        lengths = np.minimum([len(word) for word in piece.said.split()], 4) ** 3
        return int(self._rng.choice(len(lengths), p=lengths / lengths.sum()))

    def _other_than(self, word: str, near_share: float) -> str:
        near = self._words.near(word, self._rng) if self._rng.random() < near_share else None
        return near or self._far(word)

    def _far(self, word: str) -> str:
        while True:
            other = self._words.all[self._rng.integers(len(self._words.all))]
            if self._words.differ(word, other):
                return other


def english_inventor(corpora: Path, kept_back: Mapping[str, Sequence[Utterance]]) -> Inventor:
    usable = {}
    for name, utterances in kept_back.items():
        groups = groups_of(each.speaker for each in utterances)
        if name != "volunteers":  # No other set is reported on.
            groups = {n: Group.FIT if g is Group.REPORT else g for n, g in groups.items()}
        grouped = ((each, groups[each.speaker]) for each in utterances)
        usable[name] = [each for each in grouped if each[1] is not Group.REPORT]
    return Inventor(Words(corpora), Stock(_SHORT_WORDS, _USUAL_SKIP_WORDS, DIGITS), usable)


def _case(
    utterance: Utterance, group: Group, first: int, end: int, margins: Sequence[float]
) -> Case:
    said = " ".join(each.text for each in utterance.words[first:end])
    cut = functools.partial(_cut, utterance, first, end, margins)
    entry = Entry(Path(utterance.audio), said)
    return Case(entry=entry, grammar=one_of("yes", "no"), group=group, said=said, alter=cut)


def _cut(
    utterance: Utterance, first: int, end: int, margins: Sequence[float], _: Samples
) -> Samples:
    return _scaled(piece_of(utterance, first, end, margins))


def _scaled(clip: Clip) -> Samples:
    return np.asarray(clip.samples / np.abs(clip.samples).max() / 2, np.float32)
