"""Finding JSGF files, and decoding them as their header says."""

import re
from collections.abc import Iterator
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar.formats.jsgf.syntax import COMMENTS
from decoder.support.declared_encoding import decode_as_declared
from decoder.support.paths import files_in
from decoder.support.text import decode_text

SUFFIXES = (".jsgf", ".gram", ".jgram")

_DECLARED_ENCODING = re.compile(
    COMMENTS.encode() + rb"#JSGF[ \t]+[^\s;]+[ \t]+([\w.:-]+)", re.IGNORECASE
)


def decode_grammar(data: bytes, path: Path) -> str:
    """The text of a grammar, in the encoding of its JSGF header if it has one that fits."""
    if header := _DECLARED_ENCODING.match(data):
        return decode_as_declared(data, header[1].decode(), path, GrammarError)
    return decode_text(data, path, GrammarError)


def find_grammar(name: str, importer: Path, importer_name: str) -> Path | None:
    """The file of a grammar such as `com.acme.menu`, which the file `importer` asks for."""
    for folder, stem in _places(name, importer.parent, importer_name):
        for path in files_in(folder):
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
