"""Whether two sentences say the same to a program."""

from collections.abc import Mapping
from itertools import zip_longest

from decoder.grammar.grammar import Grammar
from decoder.grammar.rules import Words
from decoder.grammar.tree import span_values
from decoder.grammar.word_list import WordList, values_by_slot

NO_MEANING = repr((None, (), []))  # of a sentence with no intent, tag or slot


def meaning_of(grammar: Grammar, word_lists: Mapping[str, WordList], sentence: Words) -> str:
    """The same for two sentences that a program which reads intents and values cannot tell apart.

    A slot with a value of its own stands for all the slots inside it. One that has only its text
    is judged by those, if there are any.
    """
    parse = grammar.parse(sentence)
    assert parse is not None, "only sentences of the grammar are completed"
    values = span_values(parse, values_by_slot(word_lists))
    parts, covered = [], 0
    for span, value, following in zip_longest(parse.spans, values, parse.spans[1:]):
        if span.end <= covered:
            continue
        is_text = value == " ".join(sentence[span.start : span.end])
        if is_text and following is not None and following.start < span.end:
            parts.append(span.name)
        else:
            parts.append((span.name, value.casefold() if is_text else value))
            covered = span.end
    return repr((parse.intent, parse.tags, parts))
