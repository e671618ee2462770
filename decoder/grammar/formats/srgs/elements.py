"""XML as a tree of elements with their places. No entity is expanded, and no DTD is read."""

import itertools
from typing import NamedTuple
from xml.parsers import expat

from decoder.grammar.source import NESTED_TOO_DEEPLY, Source
from decoder.limits import MAX_BRACKET_DEPTH

_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"


class Text(NamedTuple):
    text: str
    offset: int


class Element(NamedTuple):
    namespace: str
    name: str
    attributes: dict[str, str]  # those without a namespace, and such as xml:lang
    children: list["Element | Text"]
    offset: int


def parse_xml(source: Source) -> Element:
    return _TreeBuilder(source).run()


class _TreeBuilder:
    def __init__(self, source: Source) -> None:
        self._source = source
        lengths = (len(line) + 1 for line in source.text.split("\n"))
        self._line_starts = [0, *itertools.accumulate(lengths)]
        self._open = [Element("", "", {}, [], 0)]
        self._pieces: list[Text] = []
        self._parser = parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = lambda text: self._pieces.append(Text(text, self._offset()))
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def run(self) -> Element:
        try:
            self._parser.Parse(self._source.text, True)
        except (expat.ExpatError, UnicodeError) as error:
            reason = expat.ErrorString(error.code) if isinstance(error, expat.ExpatError) else error
            message = f"this is not well-formed XML: {reason}."
            raise self._source.error(self._offset(), message) from None
        (root,) = self._open[0].children
        assert isinstance(root, Element)
        return root

    def _start(self, full_name: str, attributes: dict[str, str]) -> None:
        if len(self._open) > 2 * MAX_BRACKET_DEPTH:  # a choice takes two elements
            raise self._source.error(self._offset(), NESTED_TOO_DEEPLY)
        self._end_text()
        namespace, _, name = full_name.rpartition(" ")
        named = {
            key.replace(f"{_XML_NAMESPACE} ", "xml:"): each for key, each in attributes.items()
        }
        own = {key: value for key, value in named.items() if " " not in key}
        element = Element(namespace, name, own, [], self._offset())
        self._open[-1].children.append(element)
        self._open.append(element)

    def _end(self, _name: str) -> None:
        self._end_text()
        self._open.pop()

    def _end_text(self) -> None:
        if self._pieces:
            text = "".join(piece.text for piece in self._pieces)
            self._open[-1].children.append(Text(text, self._pieces[0].offset))
            self._pieces.clear()

    def _refuse_entity(self, *_: object) -> None:
        message = "entities are not expanded. Write the text itself, or a rule."
        raise self._source.error(self._offset(), message)

    def _offset(self) -> int:
        line = min(self._parser.CurrentLineNumber, len(self._line_starts) - 1)
        return self._line_starts[line - 1] + self._parser.CurrentColumnNumber
