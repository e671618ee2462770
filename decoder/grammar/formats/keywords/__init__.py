"""PocketSphinx's keyword lists: a phrase a line, and perhaps its threshold between slashes."""

import logging
import re

import attrs

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleSet
from decoder.grammar.formats.interface import Evidence, Format, reading_as_text
from decoder.grammar.formats.sentences import refuse_start, rules_of_sentences
from decoder.grammar.source import Source

_THRESHOLD = re.compile(r"/ ?[0-9.][0-9.eE+-]{0,30} ?/[ \t]{0,80}$", re.MULTILINE)


def _read_text(source: Source, start: str | None) -> RuleSet:
    refuse_start(source, start)
    phrases = [text for _, line in source.lines() if (text := _THRESHOLD.sub("", line).strip())]
    if not phrases:
        raise GrammarError(f"{source.name}: there are no phrases. Write one on each line.")
    if _THRESHOLD.search(source.text):
        logging.getLogger("decoder").warning(
            f"{source.name}: the thresholds of this keyword list are not needed, and are ignored. "
            "The confidence allows for a phrase's length, and --threshold serves all phrases."
        )
    return attrs.evolve(rules_of_sentences(source.name, phrases), is_keyword_list=True)


def _sniff(text: str) -> Evidence:
    return Evidence.CLEAR if _THRESHOLD.search(text) else Evidence.NONE


FORMAT = Format(
    name="keywords",
    suffixes=(".kws", ".txt"),
    sniff=_sniff,
    read_file=reading_as_text(_read_text),
    read_text=_read_text,
)
