"""From timed words to a sentence with its parse, slots and values."""

from decoder.grammar.tree import span_values
from decoder.recognition.engine import Engine
from decoder.recognition.result import Sentence, Slot, Word


def parsed_sentence(engine: Engine, words: tuple[Word, ...], score: float) -> Sentence:
    parse = engine.grammar.parse([word.word for word in words])
    assert parse is not None, "only sentences of the grammar are completed"
    listed = {name: entries.values for name, entries in engine.word_lists.items()}
    slots = tuple(
        _slot(span.name, words[span.start : span.end], value)
        for span, value in zip(parse.spans, span_values(parse, listed), strict=True)
    )
    return Sentence(
        words=words,
        score=score,
        tree=parse.tree,
        intent=parse.intent,
        tags=parse.tags,
        slots=slots,
    )


def _slot(name: str, words: tuple[Word, ...], value: object) -> Slot:
    text = " ".join(word.word for word in words)
    return Slot(name, text, words[0].start, words[-1].end, value)
