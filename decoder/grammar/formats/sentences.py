"""Reading plain text, a sentence a line."""

from collections.abc import Sequence

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleBuilder, RuleSet
from decoder.grammar.formats.foreign import refuse_if_foreign
from decoder.grammar.formats.interface import Evidence, Format, GrammarFile
from decoder.grammar.marks import IN_LINES, warn_of_marks
from decoder.grammar.rules import START, Part, Shape
from decoder.grammar.source import Source
from decoder.limits import MAX_PHRASES

_SENTENCE = "SENTENCE"


def read_sentences(source: Source, start: str | None = None) -> RuleSet:
    """One category that holds every line, except blank ones and those that begin with #."""
    refuse_start(source, start)
    lines = list(source.lines())
    if not lines:
        raise GrammarError(f"{source.name}: there are no sentences. Write one on each line.")
    fix = "Remove it, or write rules in lark or JSGF."
    warn_of_marks(source, lines, IN_LINES, fix)
    return rules_of_sentences(source.name, [text for _, text in lines])


def refuse_start(source: Source, start: str | None) -> None:
    """It serves a format that has no rules."""
    if start not in (None, START):
        raise GrammarError(
            f"{source.name}: this format has no rule {start} to start from. "
            "Leave out the start rule, or write the grammar in lark or JSGF."
        )


def rules_of_sentences(source_name: str, sentences: Sequence[str]) -> RuleSet:
    """One category that holds just these sentences, none of which is blank."""
    if len(sentences) > MAX_PHRASES:
        raise GrammarError(
            f"{source_name}: there are more than {MAX_PHRASES:,} sentences. "
            "Write rules for what they have in common, in lark or JSGF."
        )
    builder = RuleBuilder()
    builder.add_category(_SENTENCE, [tuple(sentence.split()) for sentence in sentences])
    builder.add_rule(START, (Part(_SENTENCE, kept=True),), Shape(label=START))
    return builder.build()


def _sniff(_text: str) -> Evidence:
    return Evidence.POSSIBLE


def _read_file(file: GrammarFile, start: str | None) -> RuleSet:
    source = file.decoded()
    refuse_if_foreign(source)
    return read_sentences(source, start)


FORMAT = Format(
    name="text",
    suffixes=(".txt",),
    suffix_meaning="a sentence a line",
    sniff=_sniff,
    read_file=_read_file,
    read_text=read_sentences,
)
