"""A pass over the text of a lark file before lark's loader sees it.

That loader drops comments, which hold our weights, and is slow on long lists. So each weight
and each list is swapped for a marker string, to be swapped back in the loaded trees. A marker
is padded to the length of what it replaces, which keeps the positions of errors right.
"""

import re

import lark

from decoder.grammar.notation import Choice, NotationError, Series, Text
from decoder.grammar.source import NESTED_TOO_DEEPLY, Source
from decoder.grammar.weights import read_weight
from decoder.limits import MAX_BRACKET_DEPTH

# A list is 16 or more alternatives of nothing but strings, with a bar on either side.
_LEXEME = re.compile(
    r"""
      (?P<list> (?: \| (?:[ \t]*"[^"\\\n]+")++ [ \t\n]*+ (?=\|) ){16,}+ )
    | (?: (?P<alias> ->[ \t]*\w+ ) | (?<=\S) )
      [ \t]*+ (?://|\#) [ \t]* weight [ \t]*[:=][ \t]* (?P<weight> [-+.\d]\S* ) [ \t\r]*$
    | (?P<opening> [(\[] )
    | (?P<closing> [)\]] )
    | (?://|\#).* | "(?:\\.|[^"\\\n])*+" | /(?:\\.|[^/\\])++/
    """,
    re.VERBOSE | re.MULTILINE,
)
_STRING_OR_BAR = re.compile(r'"([^"]+)"|\|')


class Markers:
    """The weights and lists that were taken out of some files."""

    def __init__(self) -> None:
        self._contents: dict[str, float | Choice] = {}
        self._texts: dict[Source, str] = {}

    def insert(self, source: Source) -> str:
        """The text for lark's loader, which insists that it is the same at every import."""
        if source not in self._texts:
            self._texts[source] = self._with_markers(source)
        return self._texts[source]

    def _with_markers(self, source: Source) -> str:
        pieces = []
        copied = depth = 0
        for lexeme in _LEXEME.finditer(source.text):
            depth += bool(lexeme["opening"]) - bool(lexeme["closing"])
            if depth > MAX_BRACKET_DEPTH:
                raise source.error(lexeme.start(), NESTED_TOO_DEEPLY)
            if lexeme["list"]:
                replacement = "|" + self._marker(_read_list(lexeme["list"]))
            elif lexeme["weight"]:
                replacement = self._marker(_read_weight(source, lexeme)) + (lexeme["alias"] or "")
            else:
                continue
            pieces += [source.text[copied : lexeme.start()], replacement.ljust(len(lexeme[0]))]
            copied = lexeme.end()
        return "".join([*pieces, source.text[copied:]])

    def restore(self, tree: lark.Tree[object]) -> None:
        """Turn each marker in a definition into a node "list" or "weight" with its content."""
        for node in tree.find_data("literal"):
            content = self._contents.get(str(node.children[0]))
            if content is not None:
                node.data = "list" if isinstance(content, Choice) else "weight"
                node.children = [content]

    def _marker(self, content: float | Choice) -> str:
        marker = f'"\0{len(self._contents):x}"'  # no text file holds a NUL
        self._contents[marker] = content
        return marker


def _read_weight(source: Source, lexeme: re.Match[str]) -> float:
    try:
        return read_weight(lexeme["weight"])
    except NotationError as error:
        raise source.error(lexeme.start("weight"), str(error)) from None


def _read_list(written: str) -> Choice:
    alternatives: list[list[Text]] = []
    for string in _STRING_OR_BAR.findall(written):
        if string:
            alternatives[-1].append(Text(string))
        else:
            alternatives.append([])
    return Choice(tuple(Series(tuple(texts)) for texts in alternatives))
