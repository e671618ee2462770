"""Checking what a caller gives as a grammar, so that a wrong argument fails with its fix."""

import itertools
import os
import reprlib
from collections.abc import Iterable, Mapping, Set

from decoder.errors import OptionError
from decoder.limits import MAX_PHRASES

_BYTES = (bytes, bytearray, memoryview)


def checked_path(path: object) -> str:
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str):
        raise OptionError(
            f"The path of a grammar must be a string or a Path, not {reprlib.repr(name)}. "
            "Give the name of its file, such as 'coffee.lark'."
        )
    return name


def check_text(text: object) -> None:
    if isinstance(text, str):
        return
    if isinstance(text, _BYTES):
        fix = "Decode the bytes first."
    elif isinstance(text, list | tuple):
        fix = "Join the lines into one string."
    else:
        fix = "To read a file, use Grammar.from_file."
    raise OptionError(f"The text of a grammar must be a string, not {reprlib.repr(text)}. {fix}")


def check_name(keyword: str, name: object, example: str) -> None:
    if name is not None and not isinstance(name, str):
        raise OptionError(
            f"{keyword}= must be a name, not {reprlib.repr(name)}. "
            f"Give a string, such as {keyword}={example!r}, or leave it out."
        )


def checked_sentences(entries: object) -> list[str]:
    """The entries that are not blank, in an order that is the same on every run."""
    if not isinstance(entries, Iterable) or isinstance(entries, (Mapping, *_BYTES)):
        raise OptionError(
            f"{reprlib.repr(entries)} is not a grammar. Give the path of a grammar file, "
            "a Grammar, or a list of sentences such as ['yes', 'no']."
        )
    sentences = filter(str.strip, map(_checked_sentence, entries))
    # An iterator may be endless, and one sentence too many is enough for it to be refused.
    taken = list(itertools.islice(sentences, MAX_PHRASES + 1))
    if not taken:
        raise OptionError(
            "The list of sentences holds no words. Give at least one sentence, as in ['yes', 'no']."
        )
    return sorted(taken) if isinstance(entries, Set) else taken


def _checked_sentence(entry: object) -> str:
    if not isinstance(entry, str):
        raise OptionError(
            f"The list of sentences holds {reprlib.repr(entry)}, which is not text. "
            "Write each sentence as one string, such as 'lights on'."
        )
    return entry
