"""The XML form."""

import re
from collections.abc import Iterator

from decoder.errors import GrammarError
from decoder.grammar.formats.expansions import Choice, Expansion, Rule, Series, Special, Tag
from decoder.grammar.formats.srgs.elements import Element, Text, parse_xml
from decoder.grammar.formats.srgs.syntax import SPECIAL_RULES, Document, Uri, log_odds
from decoder.grammar.source import Source

MEDIA_TYPE = "application/srgs+xml"

_NAMESPACE = "http://www.w3.org/2001/06/grammar"
_DECLARATIONS = {"xml:lang": "language", "xml:base": "base"}
_DECLARATIONS |= {name: name for name in ("mode", "root", "tag-format")}
_ATTRIBUTES = {
    "grammar": {"version", *_DECLARATIONS},
    "lexicon": {"uri", "type"},
    "meta": {"name", "http-equiv", "content"},
    "rule": {"id", "scope"},
    "item": {"repeat", "repeat-prob", "weight", "xml:lang"},
    "one-of": {"xml:lang"},
    "token": {"xml:lang"},
    "ruleref": {"uri", "special", "type"},
    "tag": set(),
    "example": set(),
}
_TOKEN = re.compile(r'"[^"]*"|[^\s"]+|"')


def read_xml(source: Source) -> Document:
    return _Reader(source).document(parse_xml(source))


class _Reader:
    def __init__(self, source: Source) -> None:
        self._document = Document(source, MEDIA_TYPE)
        self._namespaces: set[str] = set()  # whose elements are those of SRGS

    def document(self, root: Element) -> Document:
        if root.name != "grammar" or root.namespace not in (_NAMESPACE, ""):
            raise self._error(root, f'SRGS begins with <grammar xmlns="{_NAMESPACE}" ...>.')
        if not root.namespace:
            self._document.tolerate(f'xmlns="{_NAMESPACE}" is missing', root.offset)
        self._namespaces = {_NAMESPACE, root.namespace}
        if root.attributes.get("version") != "1.0":
            raise self._error(root, 'the grammar must state version="1.0".')
        self._check_attributes(root)
        for attribute, keyword in _DECLARATIONS.items():
            if attribute in root.attributes:
                self._document.declare(keyword, root.attributes[attribute], root.offset)
        for child in self._children(root):
            if isinstance(child, Element) and child.name == "rule":
                self._rule(child)
            else:
                self._declaration(child)
        return self._document.finish(root.offset)

    def _declaration(self, node: Element | Text) -> None:
        if isinstance(node, Text) or self._document.rules:
            raise self._error(node, "this cannot stand here. Put it in a rule, or before them all.")
        keys = node.attributes.keys()
        if node.name == "tag":
            self._document.header_tags.append(Tag(self._text(node), node.offset))
        elif node.name == "lexicon" and "uri" in keys:
            self._document.ignore_lexicon(node.offset)
        elif node.name == "meta" and "content" in keys and len(keys) == 2:
            self._document.meta[node.attributes.get("name", "")] = node.attributes["content"]
        elif node.name != "metadata":
            fix = "Write <lexicon uri=...>, <meta name=... content=...>, <metadata> or <tag>."
            raise self._error(node, f"this is no declaration. {fix}")

    def _rule(self, rule: Element) -> None:
        scope = rule.attributes.get("scope", "private")
        if "id" not in rule.attributes or scope not in ("public", "private"):
            raise self._error(rule, "a rule needs an id, and its scope is public or private.")
        body = self._series(rule)
        if not body.items:
            raise self._error(rule, 'this rule is empty. For no words, use special="NULL".')
        self._document.add_rule(rule.attributes["id"], Rule(body, scope == "public", rule.offset))

    def _series(self, parent: Element) -> Series:
        items: list[Expansion] = []
        for child in self._children(parent):
            if isinstance(child, Text):
                items += self._tokens(child)
            elif (child.name, parent.name) != ("example", "rule"):
                items.append(self._expansion(child))
        return Series(tuple(items))

    def _tokens(self, text: Text) -> Iterator[Expansion]:
        for token in _TOKEN.finditer(text.text):
            offset = text.offset + token.start()
            if token[0] == '"':
                raise self._document.source.error(offset, "close this token with a double quote.")
            yield self._document.token(token[0].strip('"'), offset)

    def _expansion(self, element: Element) -> Expansion:
        if (code := element.attributes.get("xml:lang")) is not None:
            self._document.attach_language(code, element.offset)
        match element.name:
            case "item":
                return self._item(element)
            case "one-of":
                return self._choice(element)
            case "token":
                return self._document.token(self._text(element), element.offset)
            case "tag":
                return self._document.tag(self._text(element), element.offset)
            case "ruleref":
                return self._reference(element)
        fix = "Write item, one-of, token, tag or ruleref."
        raise self._error(element, f"<{element.name}> cannot stand here. {fix}")

    def _item(self, item: Element) -> Expansion:
        series, attributes = self._series(item), item.attributes
        if "repeat" not in attributes:
            return series
        probability = attributes.get("repeat-prob")
        return self._document.repeat(series, attributes["repeat"], probability, item.offset)

    def _choice(self, one_of: Element) -> Choice:
        alternatives, weights = [], []
        for child in self._children(one_of):
            if isinstance(child, Text) or child.name != "item":
                raise self._error(child, "a one-of holds only items. Put <item> around this.")
            weights.append(self._document.number(child.attributes.get("weight", "1"), child.offset))
            alternatives.append(self._expansion(child))
        if not alternatives:
            raise self._error(one_of, 'a one-of needs an item. For none, use special="VOID".')
        return Choice(tuple(alternatives), log_odds(weights))

    def _reference(self, element: Element) -> Expansion:
        uri, special = element.attributes.get("uri"), element.attributes.get("special")
        is_empty = not self._text(element).strip()
        if is_empty and uri and special is None:
            return Uri(uri, element.attributes.get("type"), offset=element.offset)
        if is_empty and uri is None and special in SPECIAL_RULES:
            return Special(special)
        raise self._error(element, 'write <ruleref uri="#rule"/> or <ruleref special="NULL"/>.')

    def _children(self, parent: Element) -> Iterator[Element | Text]:
        """White space and the extensions of other namespaces are left out."""
        for child in parent.children:
            if isinstance(child, Text):
                if child.text.strip():
                    yield child
            elif child.namespace in self._namespaces:
                self._check_attributes(child)
                yield child
            else:
                message = (
                    f"<{child.name}> is no part of SRGS, and is ignored with all that it holds."
                )
                self._document.warn("extension", child.offset, message)

    def _text(self, element: Element) -> str:
        for child in element.children:
            if isinstance(child, Element):
                raise self._error(child, f"<{element.name}> cannot hold an element. Move it out.")
        return "".join(child.text for child in element.children if isinstance(child, Text))

    def _check_attributes(self, element: Element) -> None:
        known = _ATTRIBUTES.get(element.name, element.attributes.keys())
        if unknown := [name for name in element.attributes if name not in known]:
            raise self._error(
                element, f"<{element.name}> has no attribute {unknown[0]}. Remove it."
            )

    def _error(self, node: Element | Text, message: str) -> GrammarError:
        return self._document.source.error(node.offset, message)
