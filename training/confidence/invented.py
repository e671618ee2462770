"""Cases made from the training speech, with a grammar invented around each piece.

They keep the confidence from learning the habits of the few grammars that the corpora have.
Their speakers are those whom the heads never heard.
"""

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve, frozen
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from decoder import Entry, Grammar
from decoder.acoustics.models import load_model
from decoder.audio.samples import Samples
from testbed.cases import Case
from testbed.speakers import kept_back_speakers
from testbed.training_sets import training_sets
from training.head.alignment import Aligner, SpokenWord, Utterance
from training.head.pieces import piece_of

_PEAK = 0.5
_CHOICE_COUNTS = (1, 1, 1, 2, 4, 10, 30)  # of words that a grammar allows in one place
_SHORT_WORDS = ("no", "not", "don't", "oh", "off", "on", "up", "two", "eight", "and", "stop")
_USUAL_SKIP_WORDS = ("please", "thanks", "uh", "um", "er")
_NEIGHBOURS = 12  # among which a word that sounds close is drawn


@frozen
class Piece:
    utterance: Utterance
    first: int
    end: int
    margins: tuple[float, float]  # seconds

    @property
    def words(self) -> Sequence[SpokenWord]:
        return self.utterance.words[self.first : self.end]

    def case(self, grammar: Grammar | Path, *, in_grammar: bool) -> Case:
        text = " ".join(each.text for each in self.words)
        audio = Path(self.utterance.audio)
        entry = Entry(audio, text, in_grammar=in_grammar, name=f"{audio.name} {self.first}")
        return Case(entry=entry, grammar=grammar, is_for_fitting=True, alter=self._cut)

    def _cut(self, _: Samples) -> Samples:
        samples = piece_of(self.utterance, self.first, self.end, self.margins).samples
        return np.asarray(samples * _PEAK / np.abs(samples).max(), np.float32)


class Inventor:
    def __init__(self, corpora: Path) -> None:
        self._rng = np.random.default_rng(0)
        self._sets = dict(training_sets(corpora))
        self._aligner = Aligner(dictionary=None)
        self._pronounce = load_model().pronounce
        said = {word for each in self._sets["books"] for word in each["text"].split()}
        self._words = sorted(filter(self._pronounce, said))
        self._sounds = [self._pronounce(word)[0] for word in self._words]
        self.utterances = functools.cache(self._utterances)

    def whole(self, name: str) -> list[Piece]:
        return [Piece(each, 0, len(each.words), (0.3, 0.3)) for each in self.utterances(name)]

    def pieces(self, name: str, count: int, longest: int) -> list[Piece]:
        """Of up to so many words. None begins or ends with a word that is merely mumbled."""
        return list(self._pieces(self.utterances(name), count, longest))

    def as_said(self, piece: Piece) -> Case:
        places = self._places(piece)
        return piece.case(_grammar(places), in_grammar=True)

    def with_another_word(self, piece: Piece) -> Case:
        places = self._places(piece)
        place = self._clear_place(piece)
        said, *others = places[place]
        places[place] = [self._other_than(said, is_close=self._rng.random() < 0.4), *others]
        return piece.case(_grammar(places), in_grammar=False)

    def with_a_word_less(self, piece: Piece) -> Case:
        places = self._places(piece)
        del places[self._clear_place(piece)]
        return piece.case(_grammar(places), in_grammar=False)

    def with_a_skip_word(self, piece: Piece) -> Case:
        """The first or the last word that was said is skipped, as a real "please" would be."""
        places, said = self._places(piece), [each.text for each in piece.words]
        edge = self._rng.choice([0, -1])
        del places[edge]
        skip_words = (said.pop(edge), *_USUAL_SKIP_WORDS)
        case = piece.case(_grammar(places), in_grammar=True)
        return evolve(case, entry=evolve(case.entry, text=" ".join(said)), skip_words=skip_words)

    def with_a_word_more(self, piece: Piece) -> Case:
        places = self._places(piece)
        word = str(self._rng.choice(_SHORT_WORDS))
        places.insert(self._rng.integers(len(places) + 1), [word, *self._others(word)])
        return piece.case(_grammar(places), in_grammar=False)

    def in_a_loop(self, piece: Piece, count: int) -> Case:
        """Any string of `count` words, among which are those that were said."""
        words = {each.text for each in piece.words}
        while len(words) < count:
            words.add(self._other_than(piece.words[0].text, is_close=False))
        choice = " | ".join(f'"{word}"' for word in sorted(words))
        return piece.case(Grammar.from_text(f"start: ({choice})+"), in_grammar=True)

    def _utterances(self, name: str) -> list[Utterance]:
        records = self._sets[name]
        kept_back = kept_back_speakers(each["speaker"] for each in records)
        utterances = []
        for each in records:
            if each["speaker"] in kept_back:
                words = self._aligner.align(Path(each["audio_filepath"]), each["text"])
                utterances.append(Utterance(each["audio_filepath"], each["speaker"], words))
        return [each for each in utterances if each.words]

    def _pieces(self, utterances: Sequence[Utterance], count: int, longest: int) -> Iterator[Piece]:
        rng = self._rng
        while count:
            utterance = utterances[rng.integers(len(utterances))]
            length = min(int(rng.integers(longest)) + 1, len(utterance.words))
            first = int(rng.integers(len(utterance.words) - length + 1))
            piece = Piece(utterance, first, first + length, tuple(rng.uniform(0.1, 0.5, 2)))
            is_known = all(self._pronounce(each.text) for each in piece.words)
            if is_known and _is_clear(piece.words[0]) and _is_clear(piece.words[-1]):
                count -= 1
                yield piece

    def _places(self, piece: Piece) -> list[list[str]]:
        """For each word that was said, that word and then the others that the grammar allows."""
        return [[each.text, *self._others(each.text)] for each in piece.words]

    def _clear_place(self, piece: Piece) -> int:
        places = [place for place, word in enumerate(piece.words) if _is_clear(word)]
        return int(self._rng.choice(places or [0]))

    def _others(self, word: str) -> list[str]:
        count = self._rng.choice(_CHOICE_COUNTS) - 1
        return [self._other_than(word, is_close=self._rng.random() < 0.1) for _ in range(count)]

    def _other_than(self, word: str, is_close: bool) -> str:
        ways = set(self._pronounce(word))
        candidates = self._nearest(min(ways)) if is_close and ways else self._words
        while True:
            other = candidates[self._rng.integers(len(candidates))]
            if ways.isdisjoint(self._pronounce(other)):
                return other

    def _nearest(self, sound: tuple[int, ...]) -> list[str]:
        near = process.extract(sound, self._sounds, scorer=Levenshtein.distance, limit=_NEIGHBOURS)
        return [self._words[index] for _, _, index in near]


def _is_clear(word: SpokenWord) -> bool:
    return word.end - word.start > 0.22


def _grammar(places: Sequence[Sequence[str]]) -> Grammar:
    choices = (" | ".join(f'"{word}"' for word in dict.fromkeys(each)) for each in places)
    rules = "".join(f"W{place}: {choice}\n" for place, choice in enumerate(choices))
    return Grammar.from_text(f"start: {' '.join(f'W{n}' for n in range(len(places)))}\n{rules}")
