"""Finding JSGF files, and decoding them as their header says."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from decoder.errors import GrammarError
from decoder.support.text import decode_text

SUFFIXES = (".jsgf", ".gram", ".jgram")

_DECLARED_ENCODING = re.compile(rb"#JSGF[ \t]+[^\s;]+[ \t]+([\w.:-]+)", re.IGNORECASE)
_JAVA_ENCODINGS = {"jis": "iso2022_jp", "eucjis": "euc_jp", "ms1252": "cp1252"}
# Detection does better than these names: Windows-1252 is often called Latin-1, and a header
# that could be read byte by byte is not in UTF-16 or UTF-32.
_LEFT_TO_DETECTION = re.compile(r"ascii|iso8859-1|utf-.*")


def decode_grammar(data: bytes, path: Path) -> str:
    """The text of a grammar, in the encoding of its JSGF header if it has one that fits."""
    header = _DECLARED_ENCODING.match(data)
    if header is None or _was_saved_as_utf8(data):
        return decode_text(data, path, GrammarError)
    declared = header[1].decode()
    try:
        encoding = codecs.lookup(_JAVA_ENCODINGS.get(declared.lower(), declared)).name
        if not _LEFT_TO_DETECTION.fullmatch(encoding):
            data = data.decode(encoding).encode()
    except (LookupError, UnicodeError):
        if not data.isascii():
            raise GrammarError(
                f"{path}: this cannot be read as {declared}, the encoding in its header. "
                "Save it as UTF-8."
            ) from None
    return decode_text(data, path, GrammarError)


def find_grammar(name: str, importer: Path, importer_name: str) -> Path | None:
    """The file of a grammar such as `com.acme.menu`, which the file `importer` asks for."""
    for folder, stem in _places(name, importer.parent, importer_name):
        for path in sorted(folder.glob("*.*")):
            if path.stem == stem and path.suffix.lower() in SUFFIXES:
                return path
    return None


def _places(name: str, folder: Path, importer_name: str) -> Iterator[tuple[Path, str]]:
    *package, simple_name = name.split(".")
    yield folder.joinpath(*package), simple_name
    # An importer that lies in the folders of its own package shows where packages begin.
    own_package = tuple(importer_name.split(".")[:-1])
    if own_package and folder.resolve().parts[-len(own_package) :] == own_package:
        yield folder.resolve().parents[len(own_package) - 1].joinpath(*package), simple_name
    yield folder, name
    yield folder, simple_name


def _was_saved_as_utf8(data: bytes) -> bool:
    """Editors leave the header as it was, and other encodings hardly ever pass for UTF-8."""
    try:
        return not data.decode().isascii()
    except UnicodeDecodeError:
        return False
