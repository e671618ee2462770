"""From a derivation to the tree, the intent and the spans that a caller sees."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
from lark import Token, Tree

from decoder.grammar.chart import Derivation
from decoder.grammar.rules import START, Part, Rule, Shape, TagsByPhrase, literal_symbol
from decoder.grammar.table import Table
from decoder.grammar.values import slot_values
from decoder.languages.library import Converter

_Child = Tree[Token] | Token | None


class Span(NamedTuple):
    """A named rule or terminal that covers `words[start:end]`. Only a fixed slot is empty."""

    name: str
    start: int
    end: int


@attrs.frozen
class Parse:
    """The structure of one sentence."""

    tree: Tree[Token]  # as lark builds it
    intent: str | None  # the alias of the start rule's alternative, or its only rule
    spans: tuple[Span, ...]  # in sentence order, outer before inner
    tags: tuple[str, ...] = ()  # of JSGF, in sentence order, inner before outer
    words: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    _converters: Mapping[str, Converter] = attrs.field(
        factory=dict, kw_only=True, eq=False, repr=False
    )
    _given_values: Mapping[int, Any] = attrs.field(  # by the index of the span
        factory=dict, kw_only=True, eq=False, repr=False
    )

    @property
    def slots(self) -> dict[str, str]:
        """The words of each named rule or terminal. Where a name occurs twice, the first."""
        return self._first_by_name([" ".join(self.words[at.start : at.end]) for at in self.spans])

    @property
    def values(self) -> dict[str, Any]:
        """What each of the `slots` stands for."""
        return self._first_by_name(span_values(self, {}))

    def _first_by_name(self, items: Sequence[Any]) -> dict[str, Any]:
        first: dict[str, Any] = {}
        for span, item in zip(self.spans, items, strict=True):
            first.setdefault(span.name, item)
        return first


def span_values(parse: Parse, listed: Mapping[str, Mapping[str, Any]]) -> list[Any]:
    """The value of each span, given those of the word lists by category and text."""
    values = slot_values(parse.spans, parse.words, parse._converters, listed)
    return [parse._given_values.get(index, value) for index, value in enumerate(values)]


class _Unfinished(NamedTuple):
    """A node that gets the children built since `first_child`."""

    label: str
    collapses: bool
    first_child: int


def build_parse(
    root: Derivation,
    words: Sequence[str],
    table: Table,
    token_types: Mapping[str, str],
    list_tags: Mapping[str, TagsByPhrase],
) -> Parse:
    """Shape a derivation. There is no recursion, as it can be as deep as the sentence is long."""
    built: list[_Child] = []
    spans = []
    tags = []
    pending: list[tuple[Part, Derivation] | _Unfinished] = [(Part(START), root)]
    while pending:
        task = pending.pop()
        if isinstance(task, _Unfinished):
            _finish_node(task, built)
            continue
        part, derivation = task
        if part.slot and derivation.start < derivation.end:
            spans.append(Span(part.slot, derivation.start, derivation.end))
        if derivation.rule is not None:
            if derivation.rule.shape.tag is not None:
                tags.append(derivation.rule.shape.tag)
            pending += _begin_node(derivation.rule.shape, built)
            pending += _children_backwards(derivation.rule, derivation, table)
        elif part.symbol in list_tags:
            tags += list_tags[part.symbol][tuple(words[derivation.start : derivation.end])]
        elif part.kept:
            phrase = tuple(words[derivation.start : derivation.end])
            token_type = token_types.get(part.symbol) or token_types[literal_symbol(phrase)]
            built.append(Token(token_type, " ".join(phrase)))

    # `?start` can collapse to a bare token, but callers are promised a tree.
    tree = built[0] if built and isinstance(built[0], Tree) else _node(START, built)
    return Parse(tree=tree, intent=_intent(root), spans=tuple(spans), tags=tuple(tags))


def _node(label: str, children: list[_Child]) -> Tree[Token]:
    return Tree(label, children)  # type: ignore[arg-type]  # lark's types omit placeholders


def _begin_node(shape: Shape, built: list[_Child]) -> list[_Unfinished]:
    built += [None] * shape.placeholders
    return [] if shape.label is None else [_Unfinished(shape.label, shape.collapses, len(built))]


def _finish_node(node: _Unfinished, built: list[_Child]) -> None:
    children = built[node.first_child :]
    if not (node.collapses and len(children) == 1):
        built[node.first_child :] = [_node(node.label, children)]


def _children_backwards(
    rule: Rule, derivation: Derivation, table: Table
) -> Iterator[tuple[Part, Derivation]]:
    children, gap = derivation.children, derivation.end
    for position in reversed(range(len(rule.parts))):
        part = rule.parts[position]
        if children is not None and children.position == position:
            yield part, children.last
            gap = children.last.start
            children = children.earlier
        else:
            yield part, Derivation(gap, gap, rule=table.empty[part.symbol].rule)


def _intent(root: Derivation) -> str | None:
    assert root.rule is not None
    if root.rule.shape.is_alias:
        return root.rule.shape.label
    is_category = root.children is not None and root.children.last.rule is None
    if len(root.rule.parts) == 1 and not is_category:
        return root.rule.parts[0].slot
    return None
