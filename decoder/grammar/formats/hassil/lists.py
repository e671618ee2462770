"""The lists that templates refer to, as categories of phrases."""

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
from decoder.grammar.formats.hassil.names import NAME, category_of_domain
from decoder.grammar.formats.hassil.templates import Templates
from decoder.grammar.rules import Words
from decoder.limits import MAX_RANGE_NUMBERS


class UnusableError(Exception):
    """Why a template is left out."""


class Lists:
    def __init__(self, templates: Templates) -> None:
        self.phrases: dict[str, Sequence[Words]] = {}  # by category
        self.wildcards: dict[str, None] = {}
        self.domains = sorted({name for each in templates.blocks for name in _domains(each.data)})
        self._language = templates.language
        self._categories: dict[object, Category] = {}

    def of_names(self, data: IntentData) -> list[Category]:
        """One for each domain that the block allows, and one for all that no block mentions."""
        allowed = [domain for domain in [*self.domains, ""] if allows(data, {"domain": domain})]
        return [Category(category_of_domain(domain) if domain else NAME) for domain in allowed]

    def of_wildcard(self, name: str) -> Category:
        self.wildcards[name] = None
        return Category(name)

    def of_texts(self, values: Sequence[TextSlotValue]) -> Category:
        """All of them are plain text."""
        texts = (value.text_in.text for value in values if isinstance(value.text_in, TextChunk))
        phrases = tuple(tuple(text.split()) for text in texts if text.strip())
        if phrases not in self._categories:
            self._add(phrases, phrases)
        return self._categories[phrases]

    def of_range(self, numbers: RangeSlotList) -> Category:
        """In English as numerals, which the lexicon says in all the usual ways."""
        language = numbers.words_language or self._language
        as_numerals = numbers.digits and language.startswith("en")
        key = (numbers.start, numbers.stop, numbers.step, numbers.fraction_type, as_numerals)
        if key not in self._categories:
            if (numbers.stop - numbers.start) // numbers.step >= MAX_RANGE_NUMBERS:
                raise UnusableError(f"a range cannot have over {MAX_RANGE_NUMBERS:,} numbers.")
            numerals = [(str(each),) for each in numbers.get_numbers()]
            self._add(key, numerals if as_numerals else list(_in_words(numbers, language)))
        return self._categories[key]

    def _add(self, key: object, phrases: Sequence[Words]) -> None:
        name = f"(list {len(self.phrases)})"
        self.phrases[name] = phrases
        self._categories[key] = Category(name)


def allows(data: IntentData, context: Mapping[str, Any] | None) -> bool:
    """Whether a block takes the value of a list that brings this context."""
    context = dict(context or {})
    is_required = check_required_context(data.requires_context, context, allow_missing_keys=True)
    return is_required and check_excluded_context(data.excludes_context, context)


def _domains(data: IntentData) -> Iterator[str]:
    for context in (data.requires_context, data.excludes_context):
        value = context.get("domain")
        value = value.get("value") if isinstance(value, dict) else value
        values = value if isinstance(value, list) else [value]
        yield from (each for each in values if isinstance(each, str) and each)


def _in_words(numbers: RangeSlotList, language: str) -> Iterator[Words]:
    try:
        engine = get_rbnf_engine(language)
    except (OSError, ValueError):  # it looks for a file of that name
        raise UnusableError(f"hassil has no words for numbers in {language}.") from None
    if not numbers.words:
        raise UnusableError("numerals are said only in English. Allow the range words.")
    for number in numbers.get_numbers():
        for text in dict.fromkeys(engine.format_number(number).text_by_ruleset.values()):
            yield tuple(text.split())
