"""The words of a grammar in a model's terms: their phones, and the units and scores they need."""

import functools
from collections.abc import Mapping, Sequence

import numpy as np
from attrs import evolve

from decoder.acoustics.interface import AcousticModel, Features, Scorer, Units
from decoder.grammar import Grammar
from decoder.grammar.rules import WILDCARD
from decoder.grammar.word_list import WordList
from decoder.lexicon.given import given_pronunciations
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.protocol import Pronunciation
from decoder.search.background import states_of
from decoder.search.units import all_columns, columns_needed, with_columns, with_wildcard_phone
from decoder.support.arrays import Doubles, Floats, Ints

_LARGE_VOCABULARY = 500  # so many words need nearly every column
_WILDCARD_PHONES = 3  # sets the least length of what a wildcard matches


class Vocabulary:
    """Making one raises a `LexiconError` if some word cannot be said."""

    def __init__(
        self,
        grammar: Grammar,
        model: AcousticModel,
        lexicon: Lexicon,
        word_lists: Mapping[str, WordList],
    ) -> None:
        self.words = [word for word in grammar.words if word != WILDCARD]
        self.has_wildcard = len(self.words) < len(grammar.words)
        self._model = model
        self._lexicon = lexicon
        self._given = given_pronunciations(grammar, word_lists, lexicon)
        self._discounted_units: dict[float, Units] = {}
        lexicon.check((word for word in self.words if word not in self._given), grammar.source)

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        if word == WILDCARD:
            return [(len(self._model.units.phones),) * _WILDCARD_PHONES]
        return self._given.get(word) or self._lexicon.pronounce(word)

    @functools.cached_property
    def columns(self) -> Ints:
        """Those of the model's score matrix that are computed."""
        if len(self.words) > _LARGE_VOCABULARY:
            return all_columns(self._model.units)
        pronunciations = (phones for word in self.words for phones in self.pronounce(word))
        return columns_needed(self._model.units, pronunciations)

    @functools.cached_property
    def filler_columns(self) -> Ints:
        """Where silence and noise lie among the `columns`."""
        units = self._units
        return states_of(units, units.free_units[[units.silence, *units.noises]])["column"]

    def units_for(self, features: Features) -> Units:
        discount = features.phone_discount
        if not discount:
            return self._units
        if discount not in self._discounted_units:
            states = self._units.states.copy()
            states["leave"][: len(self._model.units.states)] += discount  # not the wildcard's
            self._discounted_units[discount] = evolve(self._units, states=states)
        return self._discounted_units[discount]

    def scorer_for(self, features: Features) -> Scorer:
        if features.scorer is not None:
            return features.scorer(self.columns)
        return _scorer(self._model, self.columns.tobytes())

    def with_wildcard_column(self, scores: Floats, free: Doubles) -> Floats:
        """`free` is the phone loop's score in each frame."""
        if not self.has_wildcard:
            return scores
        column = np.asarray(free, np.float32) - self._model.tuning.wildcard_cost
        return np.column_stack([scores, column])

    @functools.cached_property
    def _units(self) -> Units:
        units = with_columns(self._model.units, self.columns)
        return with_wildcard_phone(units, len(self.columns)) if self.has_wildcard else units


@functools.lru_cache(maxsize=16)
def _scorer(model: AcousticModel, columns: bytes) -> Scorer:
    """Kept, because a word list that changes every turn mostly needs the same columns."""
    return model.scorer(np.frombuffer(columns, np.int32))
