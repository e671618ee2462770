"""Choosing the reader for a grammar."""

import re
from collections.abc import Callable
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleSet
from decoder.grammar.formats.jsgf import files as jsgf_files
from decoder.grammar.formats.jsgf.reader import read_jsgf
from decoder.grammar.formats.julius import files as julius_files
from decoder.grammar.formats.julius.reader import read_julius
from decoder.grammar.formats.lark.reader import read_lark
from decoder.grammar.formats.sentences import read_sentences
from decoder.grammar.source import Source, read_grammar_bytes

_READERS: dict[str, Callable[[Source, str | None], RuleSet]] = {
    "lark": read_lark,
    "jsgf": read_jsgf,
    "text": read_sentences,
}
_FORMAT_OF_SUFFIX = {".lark": "lark", ".txt": "text", **dict.fromkeys(jsgf_files.SUFFIXES, "jsgf")}

# Lines that nobody would write as a sentence.
_SIGNS = {
    "jsgf": re.compile(r"^[ \t]*(#JSGF\b|public\s*<[^\s<>]+>\s*=)", re.MULTILINE | re.IGNORECASE),
    "lark": re.compile(
        r'^[ \t]*(%(import|declare|ignore)\b|[?!]*\w+[ \t]*:[ \t(\[]*"[^"\n]*"\s*\||start:.*")',
        re.MULTILINE,
    ),
}
_FIRST_STATEMENT = re.compile(r"^[ \t]*(?!#|//)(\S.*)", re.MULTILINE)
_LARK_DEFINITION = re.compile(r'[?!]*[^\W\d]\w*(\{.*\})?(\.-?\d+)?\s*[:=]|start\s+"')


def read_file(path: Path, start: str | None) -> RuleSet:
    """Read a file in the format that its suffix names, or else that its content shows."""
    data = read_grammar_bytes(path)
    if _is_julius(path, data):
        return read_julius(path, start)
    source = Source(str(path), jsgf_files.decode_grammar(data, path))
    format_name = _FORMAT_OF_SUFFIX.get(path.suffix.lower())
    if format_name == "text" and (shown := _format_shown(source.text)):
        raise GrammarError(
            f"{path}: this is a {shown} grammar, but {path.suffix} means a sentence a line. "
            f"Rename it to {path.stem}.{shown}."
        )
    return read_source(source, format_name, start)


def read_source(source: Source, format_name: str | None, start: str | None) -> RuleSet:
    if format_name is None:
        format_name = _format_shown(source.text) or _likely_format(source.text)
    if format_name not in _READERS:
        known = ", ".join(_READERS)
        raise GrammarError(
            f"{source.name}: there is no format {format_name!r}. Use one of {known}."
        )
    return _READERS[format_name](source, start)


def _is_julius(path: Path, data: bytes) -> bool:
    """Files in other formats are called `.grammar` too."""
    if path.suffix.lower() == julius_files.RULES_SUFFIX:
        return _format_shown(data.decode("ascii", errors="ignore")) is None
    return path.suffix.lower() == julius_files.WORDS_SUFFIX


def _format_shown(text: str) -> str | None:
    return next((name for name, sign in _SIGNS.items() if sign.search(text)), None)


def _likely_format(text: str) -> str:
    first = _FIRST_STATEMENT.search(text)
    return "lark" if first and _LARK_DEFINITION.match(first[1]) else "text"
