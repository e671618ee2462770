"""Parsing text as a person types it, and explaining why a text is not a sentence."""

from typing import Any

import attrs

from decoder.checking.filling import FilledGrammar
from decoder.grammar import Parse
from decoder.grammar.tree import span_values
from decoder.grammar.word_list import values_by_slot
from decoder.lexicon.model_language import language_stated_by
from decoder.lexicon.typed.matching import Departure, Matcher, bounded
from decoder.lexicon.typed.spellings import Spellings, spellings_of


@attrs.frozen
class Match:
    parse: Parse
    slots: list[tuple[str, str, Any]]  # every name, text and value, with those of the word lists

    @property
    def values(self) -> dict[str, Any]:
        """Where a name occurs twice, the first."""
        first: dict[str, Any] = {}
        for name, _, value in self.slots:
            first.setdefault(name, value)
        return first


def parse_text(filled: FilledGrammar, text: str) -> Match | Departure:
    """Parse `text`, whatever its case, accents and punctuation. It must be in Unicode's NFC."""
    language = language_stated_by(filled.grammar)
    words, skip_words = spellings_of(filled.grammar, language), Spellings((), language)
    with bounded():
        found = Matcher(text, filled.grammar, words, skip_words).sentence()
        parse = filled.grammar.parse(text if isinstance(found, Departure) else found.words)
    if parse is None:
        assert isinstance(found, Departure), "the matcher only completes sentences of the grammar"
        return found
    listed = values_by_slot(filled.word_lists)
    slots = [
        (span.name, " ".join(parse.words[span.start : span.end]), value)
        for span, value in zip(parse.spans, span_values(parse, listed), strict=True)
    ]
    return Match(parse, slots)
