"""Vosk's list of phrases in JSON."""

import json
import re
from collections.abc import Iterable

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleSet
from decoder.grammar.formats.interface import Evidence, Format, reading_as_text
from decoder.grammar.formats.sentences import refuse_start, rules_of_sentences
from decoder.grammar.source import Source

_SIGN = re.compile(r'\s*\[\s*"')
_UNKNOWN = "[unk]"  # Vosk's way to reject other speech, which we do by default
_EXAMPLE = '["yes", "no", "[unk]"]'


def without_unknown(phrases: Iterable[str]) -> list[str]:
    return [text for each in phrases if (text := each.replace(_UNKNOWN, " ").strip())]


def _read_text(source: Source, start: str | None) -> RuleSet:
    refuse_start(source, start)
    try:
        phrases = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise source.error(error.pos, f"this is not valid JSON. Write it like {_EXAMPLE}") from None
    except (RecursionError, ValueError):
        phrases = None
    if not isinstance(phrases, list) or not all(isinstance(each, str) for each in phrases):
        raise GrammarError(
            f"{source.name}: this is neither a list of phrases, like {_EXAMPLE}, nor sentences "
            "of Home Assistant, which have `intents`."
        )
    sentences = without_unknown(phrases)
    if not sentences:
        raise GrammarError(f"{source.name}: there are no phrases. List some, like {_EXAMPLE}")
    return rules_of_sentences(source.name, sentences)


def _sniff(text: str) -> Evidence:
    return Evidence.CLEAR if _SIGN.match(text) else Evidence.NONE


FORMAT = Format(
    name="vosk",
    suffixes=(".json", ".txt"),
    sniff=_sniff,
    read_file=reading_as_text(_read_text),
    read_text=_read_text,
)
