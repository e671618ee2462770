"""The lists that templates refer to, as categories of phrases."""

import functools
import itertools
import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hassil import (
    IntentData,
    RangeSlotList,
    TextChunk,
    TextSlotValue,
    check_excluded_context,
    check_required_context,
)
from hassil.numbers import get_rbnf_engine

from decoder.grammar.formats.hassil.automaton import Category
from decoder.grammar.formats.hassil.names import Kind
from decoder.grammar.formats.hassil.templates import Templates
from decoder.grammar.rules import Words, with_suffix
from decoder.languages.codes import base_code
from decoder.languages.en.library.numbers import cardinal
from decoder.languages.general.notation import notation_of
from decoder.limits import MAX_RANGE_NUMBERS

_MOST_NUMERALS = 1_001  # of a range that is all numerals
_LARGEST_NUMERAL = 100  # of a longer one


class UnusableError(Exception):
    """Why a template is left out."""


class Lists:
    def __init__(self, templates: Templates) -> None:
        self.phrases: dict[str, Sequence[Words]] = {}  # by category
        self.wildcards: dict[str, None] = {}
        self.suffixed: dict[str, tuple[str, str]] = {}  # as in `RuleSet`
        domains, classes = (
            sorted({value for each in templates.blocks for value in _mentioned(each.data, key)})
            for key in Kind._fields
        )
        self.kinds = [Kind(*each) for each in itertools.product(["", *domains], ["", *classes])]
        self._source = templates.name
        self._language = templates.language
        self._categories: dict[object, Category] = {}

    def with_suffix(self, category: Category, suffix: str) -> Category:
        """Each of its phrases, with some letters joined to its last word."""
        if category.name in self.phrases:
            phrases = self.phrases[category.name]
            return self._of_phrases(tuple(with_suffix(each, suffix) for each in phrases))
        name = f"({category.name} with {suffix})"
        self.suffixed[name] = (category.name, suffix)
        return Category(name)

    def of_wildcard(self, name: str) -> Category:
        self.wildcards[name] = None
        return Category(name)

    def of_texts(self, values: Sequence[TextSlotValue]) -> Category:
        """All of them are plain text."""
        texts = (value.text_in.text for value in values if isinstance(value.text_in, TextChunk))
        return self._of_phrases(tuple(tuple(text.split()) for text in texts if text.strip()))

    def of_range(self, numbers: RangeSlotList) -> Category:
        """In English they are numerals, which the lexicon says in all the usual ways."""
        language = numbers.words_language or self._language
        as_numerals = numbers.digits and base_code(language) == "en"
        key = (numbers.start, numbers.stop, numbers.step, numbers.fraction_type, as_numerals)
        if key not in self._categories:
            if (numbers.stop - numbers.start) // numbers.step >= MAX_RANGE_NUMBERS:
                raise UnusableError(f"a range cannot have over {MAX_RANGE_NUMBERS:,} numbers.")
            self._add(
                key, _in_english(numbers) if as_numerals else self._in_words(numbers, language)
            )
        return self._categories[key]

    def _in_words(self, numbers: RangeSlotList, language: str) -> list[Words]:
        if not numbers.words:
            raise UnusableError("numerals are said only in English. Allow the range words.")
        try:
            engine = get_rbnf_engine(language)
            forms = [engine.format_number(each).text_by_ruleset for each in numbers.get_numbers()]
        except (OSError, ValueError):  # it looks for a file of that name, and rules in it
            _warn_of_numerals(self._source, language)
            mark = notation_of(language).decimal_mark
            return [(str(each).replace(".", mark),) for each in numbers.get_numbers()]
        return list(dict.fromkeys(tuple(text.split()) for each in forms for text in each.values()))

    def _of_phrases(self, phrases: tuple[Words, ...]) -> Category:
        if phrases not in self._categories:
            self._add(phrases, phrases)
        return self._categories[phrases]

    def _add(self, key: object, phrases: Sequence[Words]) -> None:
        name = f"(list {len(self.phrases)})"
        self.phrases[name] = phrases
        self._categories[key] = Category(name)


def allows(data: IntentData, context: Mapping[str, Any] | None) -> bool:
    """Whether a block takes the value of a list that brings this context."""
    context = dict(context or {})
    is_required = check_required_context(data.requires_context, context, allow_missing_keys=True)
    return is_required and check_excluded_context(data.excludes_context, context)


def _mentioned(data: IntentData, key: str) -> Iterator[str]:
    for context in (data.requires_context, data.excludes_context):
        value = context.get(key)
        value = value.get("value") if isinstance(value, dict) else value
        values = value if isinstance(value, list) else [value]
        yield from (each for each in values if isinstance(each, str) and each)


def _in_english(numbers: RangeSlotList) -> list[Words]:
    """A numeral has many pronunciations, so a long range has its large numbers in words."""
    values = list(numbers.get_numbers())
    is_long = len(values) > _MOST_NUMERALS and numbers.words
    return [
        tuple(cardinal(each).split())
        if is_long and isinstance(each, int) and each > _LARGEST_NUMERAL
        else (str(each),)
        for each in values
    ]


@functools.cache
def _warn_of_numerals(source: str, language: str) -> None:
    logging.getLogger("decoder").warning(
        f"{source}: hassil has no words for numbers in {language}, so they stay numerals. "
        "If the model cannot read them, give their pronunciations with --lexicon."
    )
