"""The words of a grammar in a model's terms: their phones, and the units and scores they need."""

import functools
from collections.abc import Iterator, Mapping, Sequence

from decoder.acoustics.interface import AcousticModel, Units
from decoder.grammar import Grammar, Parser, WordSet
from decoder.grammar.rules import WILDCARD, Words
from decoder.grammar.word_list import WordList
from decoder.languages.record import HumanLanguage
from decoder.lexicon.given import given_pronunciations, widened_pronunciations
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.protocol import Pronunciation
from decoder.lexicon.skip_words import SkipWords
from decoder.lexicon.typed.spellings import Spellings, spellings_of
from decoder.search.loops.background import states_of
from decoder.search.units import all_columns, columns_needed, with_columns, with_wildcard_phone
from decoder.support.arrays import Ints

_LARGE_VOCABULARY = 500  # so many words need nearly every column
_REMEMBERED_STEPS = 2_000
_WILDCARD_PHONES = 3  # sets the least length of what a wildcard matches


class Vocabulary:
    """Making one raises a `LexiconError` if some word cannot be said.

    The grammar already holds the phrases of the word lists.
    """

    def __init__(
        self,
        grammar: Grammar,
        model: AcousticModel,
        lexicon: Lexicon,
        word_lists: Mapping[str, WordList],
        skip_words: SkipWords,
    ) -> None:
        self.grammar = grammar
        self.word_lists = word_lists
        self.skip_words = skip_words
        self.words = [word for word in grammar.words if word != WILDCARD]
        self.has_wildcard = len(self.words) < len(grammar.words)
        self.model = model
        self._lexicon = lexicon
        self._given = given_pronunciations(grammar, word_lists, lexicon)
        self._widened = widened_pronunciations(grammar, word_lists, lexicon)
        self._search_units: dict[Units, Units] = {}
        self._parser = Parser(grammar)
        self._step = functools.lru_cache(maxsize=_REMEMBERED_STEPS)(self._parser.step)
        lexicon.check((word for word in self.words if word not in self._given), grammar.source)

    @property
    def language(self) -> HumanLanguage:
        return self._lexicon.language

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        if word == WILDCARD:
            return [(len(self.model.units.phones),) * _WILDCARD_PHONES]
        return self._given.get(word) or self._widened.get(word) or self._lexicon.pronounce(word)

    def choices(self, words: Words) -> Iterator[tuple[WordSet, ...]]:
        """Each word gets all the words that the grammar allows in its place."""
        state = self._parser.start
        for word in words:
            yield self._parser.expected(state)
            step = self._step(state, word)
            assert step is not None, "the search follows the grammar"
            state, _ = step

    @functools.cached_property
    def spellings(self) -> Spellings:
        return spellings_of(self.grammar, self.language)

    @functools.cached_property
    def columns(self) -> Ints:
        """The columns of the model's score matrix that these words can use. No other is scored."""
        if len(self.words) > _LARGE_VOCABULARY:
            return all_columns(self.model.units)
        pronunciations = (phones for word in self.words for phones in self.pronounce(word))
        fillers = [*self.skip_words.pronunciations, *self.skip_words.hesitations]
        return columns_needed(self.model.units, [*pronunciations, *fillers])

    @functools.cached_property
    def filler_columns(self) -> Ints:
        """Where silence and noise lie among the `columns`."""
        units = self.search_units(self.model.units)
        return states_of(units, units.free_units[[units.silence, *units.noises]])["column"]

    def search_units(self, units: Units) -> Units:
        """The units, renumbered for a matrix of only our `columns`, plus one for any wildcard."""
        if units not in self._search_units:
            own = with_columns(units, self.columns)
            if self.has_wildcard:
                own = with_wildcard_phone(own, len(self.columns))
            self._search_units[units] = own
        return self._search_units[units]
