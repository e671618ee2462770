"""The sentence templates of Home Assistant, in YAML or JSON. The hassil package parses them."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from decoder.errors import DecoderError, GrammarError
from decoder.grammar.builder import RuleSet
from decoder.grammar.formats.hassil.folders import SUFFIXES
from decoder.grammar.formats.interface import Evidence, Format, reading_as_text
from decoder.grammar.source import Source
from decoder.support.extras import import_extra
from decoder.support.resources import BUILTIN

BUILTIN_FOLDER = "home-assistant/"

_KEYS = [re.compile(rf"""\b{key}["']?\s*:""") for key in ("intents", "data", "sentences")]


def read_hassil(
    source: Source,
    start: str | None,
    additions: Sequence[Path] = (),
    common: Source | None = None,
) -> RuleSet:
    """`start` names the one intent to keep. The `common` phrasings and additions weigh more."""
    _require("hassil", source.name)
    from decoder.grammar.formats.hassil.lowering import lower
    from decoder.grammar.formats.hassil.templates import gather

    return lower(gather(source, additions), gather(common, ()) if common else None, start)


def read_installed(name: str, start: str | None, additions: Sequence[Path] = ()) -> RuleSet:
    """The sentences of Home Assistant itself, by a name such as `home-assistant/en`."""
    language, name = name.removeprefix(BUILTIN_FOLDER), BUILTIN + name
    _require("home_assistant_intents", name)
    import home_assistant_intents as installed

    if language not in installed.get_languages():
        languages = ", ".join(installed.get_languages())
        raise GrammarError(f"{name}: there is no such language. Choose from: {languages}")
    whole = Source(name, json.dumps(installed.get_intents(language)))
    short_list = installed.get_speech_to_phrase_intents(language)
    common = Source(name, json.dumps(short_list)) if short_list else None
    return read_hassil(whole, start, additions, common)


def _require(module: str, name: str) -> None:
    try:
        import_extra(module, "server")
    except DecoderError as error:
        raise GrammarError(f"{name}: these are sentences of Home Assistant. {error}") from None


def _sniff(text: str) -> Evidence:
    return Evidence.CERTAIN if all(key.search(text) for key in _KEYS) else Evidence.NONE


FORMAT = Format(
    name="hassil",
    suffixes=SUFFIXES,
    sniff=_sniff,
    read_file=reading_as_text(read_hassil),
    read_text=read_hassil,
)
