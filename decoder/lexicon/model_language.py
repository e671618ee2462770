"""The language in which a model says words.

A model states its language. The formats of Sphinx, HTK and CTC models have no place for one, so
many that users have state none. They get the default that programs already rely on, which follows
from the model's phones or letters. These defaults must neither change nor grow.
"""

import logging

from attrs import evolve

from decoder.grammar import Grammar, contents_of
from decoder.languages.codes import base_code
from decoder.languages.en.record import ENGLISH
from decoder.languages.ja.kana import has_japanese_phones
from decoder.languages.numerals import Numerals
from decoder.languages.record import HumanLanguage
from decoder.languages.registry import UNKNOWN, language_named
from decoder.lexicon.protocol import Speller

# Phones that only the set of CMUdict has, and only that of CMUSphinx's French.
_ENGLISH_PHONES = frozenset({"AE", "AH", "DH", "ER", "HH", "TH", "UH", "UW"})
_FRENCH_PHONES = frozenset({"an", "eu", "gn", "in", "on", "un", "uy"})
_COMMON_LETTERS = "etaoinshrdlu"
_FRENCH_LETTERS = "çêù"


def language_of(model: Speller, grammar: Grammar | None = None) -> HumanLanguage:
    if (own := _own_language(model)) is not UNKNOWN:
        return own
    # Some formats of grammar insist on a language, so English often stands there by default.
    if grammar and (stated := language_stated_by(grammar)) not in (UNKNOWN, ENGLISH):
        return stated
    return _by_letters(model)


def language_stated_by(grammar: Grammar) -> HumanLanguage:
    return language_named(contents_of(grammar).rule_set.language)


def warn_of_other_language(model: Speller, grammar: Grammar) -> None:
    """Regions may differ, and nothing is said unless both languages are known."""
    of_model, of_grammar = _own_language(model).code, language_stated_by(grammar).code
    if of_model and of_grammar and base_code(of_model) != base_code(of_grammar):
        logging.getLogger("decoder").warning(
            f"{grammar.source}: the grammar's language is {of_grammar}, but that of the model "
            f"{model.name} is {of_model}, so its words may be misheard. Pass a model of the "
            "grammar's language as --model (model= in Python)."
        )


def _own_language(model: Speller) -> HumanLanguage:
    phones = model.units.phones
    if model.language is not None:
        return language_named(model.language)
    if has_japanese_phones(phones):
        return language_named("ja")
    if model.dictionary is not None and _ENGLISH_PHONES.issubset(map(str.upper, phones)):
        return ENGLISH
    if model.dictionary is not None and _FRENCH_PHONES.issubset(phones):
        return language_named("fr")
    return UNKNOWN


def _by_letters(model: Speller) -> HumanLanguage:
    """It serves a model that spells words, and so needs no dictionary."""
    if model.dictionary is not None or not all(map(model.pronounce, _COMMON_LETTERS)):
        return UNKNOWN
    if all(map(str.isascii, filter(str.isalpha, "".join(model.units.phones)))):
        return ENGLISH
    if all(map(model.pronounce, _FRENCH_LETTERS)):
        # Models of other languages have these letters too, and must not read "2" as "deux".
        return evolve(language_named("fr"), numerals=Numerals())
    return UNKNOWN
