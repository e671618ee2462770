"""The user's grammar on disk, which keeps its encoding and its line ends when it is saved."""

import contextlib
import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from decoder.errors import DecoderError, GrammarError
from decoder.grammar.formats import julius, srgs
from decoder.grammar.formats.jsgf.files import decode_grammar as decode_jsgf
from decoder.grammar.formats.srgs.files import decode_grammar as decode_srgs
from decoder.grammar.source import read_stored_grammar
from decoder.support.atomic import write_atomically
from decoder.support.text import decode_japanese

_MARK = "\N{BYTE ORDER MARK}"
_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252")
_JAPANESE_ENCODINGS = ("euc_jis_2004", "cp932")
_HEADER_BYTES = 200  # in which a file may name its encoding
_NO_FILE = ""  # as a revision
_STARTER = """// Each named rule is a slot. Say "turn on the lamp".

start: "turn" state "the" device

state: "on" | "off"
device: "lamp" | "radio" | "kettle"
"""


class ConflictError(DecoderError):
    """The file is no longer the one that was edited."""


class Stored(NamedTuple):
    text: str
    revision: str  # changes with the content of the file


def load(path: Path) -> Stored:
    """A file that is not there yet is empty, or has a small grammar if it is for lark."""
    data = _content(path)
    if data is None:
        return Stored(_STARTER if path.suffix.lower() == ".lark" else "", _NO_FILE)
    return Stored(_decoded(data, path), _revision(data))


def save(path: Path, text: str, revision: str) -> Stored:
    """`revision` is that of the file from which the text was made."""
    data = encoded(text, path)
    if _revision(_content(path)) != revision:
        raise ConflictError(f"{path} was changed by another program, so it was not overwritten.")
    write_atomically(path, data)
    return Stored(text, _revision(data))


def encoded(text: str, path: Path) -> bytes:
    """The text as `path` would hold it. UTF-8 takes over if its own encoding cannot hold it."""
    encoding, earlier = _spelling(_content(path) or b"", path)
    mark = _MARK if earlier.startswith(_MARK) else ""
    line_end = match[0] if (match := re.search(r"\r\n?|\n", earlier)) else "\n"
    written = mark + text.replace("\n", line_end)
    with contextlib.suppress(UnicodeError, GrammarError):
        if _decoded(data := written.encode(encoding), path) == text:
            return data
    return written.encode(errors="replace")


def _content(path: Path) -> bytes | None:
    return read_stored_grammar(path) if path.exists() else None


def _revision(data: bytes | None) -> str:
    return _NO_FILE if data is None else hashlib.sha256(data).hexdigest()


def _decoded(data: bytes, path: Path) -> str:
    """It decodes as the reader of its format would. With no header, those of JSGF and SRGS do the
    same.
    """
    suffix = path.suffix.lower()
    if suffix in julius.FORMAT.suffixes:
        return decode_japanese(data, path, GrammarError)
    is_srgs = suffix in srgs.FORMAT.suffixes and b"#JSGF" not in data
    return decode_srgs(data, path) if is_srgs else decode_jsgf(data, path)


def _spelling(data: bytes, path: Path) -> tuple[str, str]:
    """The encoding in which the bytes give their text, and that text with its marks."""
    named = [word.decode() for word in re.findall(rb"[A-Za-z][\w-]+", data[:_HEADER_BYTES])]
    with contextlib.suppress(GrammarError):
        text = _decoded(data, path)
        for encoding in (*_ENCODINGS, *_JAPANESE_ENCODINGS, *named):
            with contextlib.suppress(LookupError, ValueError):
                raw = data.decode(encoding)
                if re.sub(r"\r\n?", "\n", raw.removeprefix(_MARK)) == text:
                    return encoding, raw
    return "utf-8", ""
