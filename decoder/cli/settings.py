"""The grammar and options of a batch, in a form that shows whether a later run has the same."""

from __future__ import annotations

import functools
import hashlib
import inspect
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import decoder
from decoder.batch.notices import notices_held_back
from decoder.evaluation.provenance import digest_of
from decoder.grammar.grammar import grammar_with_sentences
from decoder.grammar.source import noting_files
from decoder.support.resources import builtin_name, data_folder

if TYPE_CHECKING:
    from decoder import Decoder, Phrase

Settings = dict[str, str]  # by the name of the option; those at their default are left out


def settings_of(make_decoder: functools.partial[Decoder]) -> Settings:
    """Files count by their content, so they may move. What ships with a release counts by name."""
    (grammar,), options = make_decoder.args, make_decoder.keywords
    settings = {"grammar": _of_grammar(grammar, options["start"], options["sentences"])}
    defaults = inspect.signature(decoder.Decoder).parameters
    given = click.get_current_context().params
    for name in ("lm", "lm_weight", "home", "encoding"):
        if given.get(name) is not None:
            settings[name] = _of_value(given[name])
    for name, value in options.items():
        if name == "words":
            settings |= {f"words {key}": _of_phrases(phrases) for key, phrases in value.items()}
        elif name == "skip_words" and value is not None:
            settings[name] = _of_phrases(value)
        elif name in defaults and name != "constraints" and value != defaults[name].default:
            settings[name] = _of_value(value)
    return settings


def _of_grammar(path: Path, start: str | None, sentences: Sequence[Path]) -> str:
    name = builtin_name(path)
    if name is not None and not sentences:
        return path.as_posix()
    with notices_held_back(), noting_files() as files:  # whoever decodes gives the warnings
        grammar_with_sentences(path, start, sentences)
    library = data_folder("grammars")
    is_own = {file: file == path.resolve() or file.parent != library for file in files}
    contents = sorted(content for file, content in files.items() if is_own[file])
    return digest_of(contents if name is None else [name.encode(), *contents])


def _of_phrases(phrases: Iterable[Phrase]) -> str:
    return digest_of(
        ascii((each.text, each.pronunciation, each.value)).encode() for each in phrases
    )


def _of_value(value: Any) -> str:
    if not isinstance(value, str | Path) or not Path(value).exists():
        return str(value)
    path = Path(value)
    files = sorted(path.iterdir()) if path.is_dir() else [path]
    return digest_of(_of_file(file) for file in files if file.is_file())


def _of_file(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
