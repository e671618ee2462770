"""Decoding SRGS files, and following references between them. Nothing is ever fetched."""

import os
import re
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import url2pathname

from decoder.errors import GrammarError
from decoder.grammar.formats.lowering import Target
from decoder.grammar.formats.srgs.abnf import read_abnf
from decoder.grammar.formats.srgs.syntax import Document, Uri
from decoder.grammar.formats.srgs.xml import read_xml
from decoder.grammar.source import Source, read_grammar_bytes, suggestion
from decoder.support.declared_encoding import decode_as_declared
from decoder.support.text import decode_text

_DECLARED_ENCODING = re.compile(rb"""(?:#ABNF 1\.0 |<\?xml[^>]*encoding\s*=\s*["'])([\w.:-]+)""")


def decode_grammar(data: bytes, path: Path) -> str:
    if header := _DECLARED_ENCODING.match(data):
        return decode_as_declared(data, header[1].decode(), path, GrammarError)
    return decode_text(data, path, GrammarError)


def read_document(source: Source) -> Document:
    return read_xml(source) if source.text.lstrip().startswith("<") else read_abnf(source)


class Documents:
    """The main one and all that it refers to. They may refer to one another in a circle."""

    def __init__(self, main: Document) -> None:
        self.by_path = {Path(main.source.name).resolve(): main}

    def resolve(self, referrer: Document, reference: Uri) -> Target[Document]:
        address, _, fragment = reference.uri.partition("#")
        document = self._load(referrer, address, reference) if address else referrer
        name = unquote(fragment) or document.header.get("root")
        if fault := _fault(referrer, document, reference, name):
            raise referrer.source.error(reference.offset, fault)
        assert name is not None
        return Target(document, name)

    def _load(self, referrer: Document, address: str, reference: Uri) -> Document:
        try:
            path = _path_of(address, referrer)
            is_there = path is not None and path.is_file()
        except (OSError, ValueError):
            raise referrer.source.error(reference.offset, "this is not a possible URI.") from None
        if path is None:
            fix = "Save the file beside the grammar, and refer to it by its name, with no base."
            raise referrer.source.error(reference.offset, f"nothing is fetched from a URL. {fix}")
        if not is_there:
            raise referrer.source.error(
                reference.offset, f"there is no file {path}. Check the name."
            )
        if path.resolve() not in self.by_path:
            source = Source(str(path), decode_grammar(read_grammar_bytes(path), path))
            self.by_path[path.resolve()] = read_document(source)
        return self.by_path[path.resolve()]


def _path_of(address: str, referrer: Document) -> Path | None:
    """None if it lies on another machine."""
    own = Path(referrer.source.name).absolute()
    base = referrer.header.get("base", referrer.meta.get("base", ""))
    parts = urlsplit(urljoin(urljoin(own.as_uri(), base), address))
    if parts.scheme != "file" or parts.netloc not in ("", "localhost"):
        return None
    return Path(os.path.normpath(url2pathname(parts.path)))


def _fault(referrer: Document, document: Document, reference: Uri, name: str | None) -> str | None:
    other = document.source.name
    if document.mode != referrer.mode:
        return f"{other} has the mode {document.mode}, and this grammar {referrer.mode}."
    if reference.media_type not in (None, document.media_type):
        return f"{other} is {document.media_type}, not {reference.media_type}. Correct the type."
    if name is None:
        return f"{other} declares no root. Name one of its rules after a #."
    if name not in document.rules:
        fix = suggestion(name, document.rules) or "Define it, or check the name."
        return f"{other} has no rule {name}. {fix}"
    if document is not referrer and "#" in reference.uri and not document.rules[name].is_public:
        return f"{name} is private. Make it public in {other}."
    return None
