"""From timed words to a sentence with its parse, slots and values."""

import math

from attrs import evolve

from decoder.grammar.rules import WILDCARD, Words
from decoder.grammar.tree import Span, span_values
from decoder.grammar.word_list import values_by_slot
from decoder.recognition.result import Sentence, Slot, Word
from decoder.recognition.vocabulary import Vocabulary


def parsed_sentence(
    vocabulary: Vocabulary, sentence: Words, words: tuple[Word, ...], score: float
) -> Sentence:
    """The `words` are those of the `sentence`, except that a wildcard may have its text."""
    parse = vocabulary.grammar.parse(sentence)
    assert parse is not None, "only sentences of the grammar are completed"
    parse = evolve(parse, words=tuple(word.word for word in words))
    listed = values_by_slot(vocabulary.word_lists)
    slots = tuple(
        _slot(span, words, value)
        for span, value in zip(parse.spans, span_values(parse, listed), strict=True)
    )
    return Sentence(
        words=words,
        score=score,
        tree=parse.tree,
        intent=parse.intent,
        tags=parse.tags,
        slots=slots,
        wildcards=tuple(place for place, word in enumerate(sentence) if word == WILDCARD),
    )


def _slot(span: Span, sentence: tuple[Word, ...], value: object) -> Slot:
    """A slot that covers no words gets the time at which the sentence ends."""
    words = sentence[span.start : span.end]
    end = (words or sentence)[-1].end if sentence else 0.0
    text = " ".join(word.word for word in words)
    confidences = [word.confidence for word in words if word.confidence is not None]
    return Slot(
        name=span.name,
        text=text,
        start=words[0].start if words else end,
        end=end,
        value=value,
        confidence=math.prod(confidences) if confidences else None,
    )
