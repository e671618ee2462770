"""From the tree that the lowered rules build to the standard's parse, and to the rules' values."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from attrs import define, field, frozen
from lark import Token, Tree

from decoder.grammar.formats.srgs.builtins import Builtin, voicexml_form
from decoder.grammar.formats.srgs.evaluation import BuiltinValue, apply, exported
from decoder.grammar.formats.srgs.script import CURRENT, LATEST, Script, assigning
from decoder.grammar.rules import ANY_WORDS, START, Words
from decoder.grammar.tree import Parse, Span
from decoder.grammar.wordset import WordSet

TOKEN, TAG = "TOKEN", "TAG"  # the types of the leaves


class Action(NamedTuple):
    """A tag as it is written, and as a script unless its format is unknown."""

    text: str
    script: Script | None


Listed = Mapping[Words, Sequence[Words | Action]]  # the tokens and tags of each phrase of a list


@frozen
class Interpreter:
    """The lowered rules mark tags, builtins and lists by the labels in these tables."""

    actions: dict[str, Action] = field(factory=dict)
    builtins: dict[str, Builtin] = field(factory=dict)
    lists: dict[str, Listed] = field(factory=dict)

    def __call__(
        self, words: Sequence[str], derived: Parse | None, _filled: Mapping[str, WordSet]
    ) -> Parse | None:
        return derived and _Walk(self, derived).run()


class _Reference(NamedTuple):
    """A rule that has been walked."""

    name: str
    value: Any
    text: str


@define
class _Rule:
    """One that is being walked."""

    tree: Tree[Token]
    start: int
    number: int  # in the order in which the rules begin
    pending: Iterator[Any]
    steps: list[Script | _Reference | None] = field(factory=list)  # None for an unknown tag


class _Walk:
    """There is no recursion, as a tree can be as deep as the sentence is long."""

    def __init__(self, interpreter: Interpreter, derived: Parse) -> None:
        self._marks = interpreter
        self._derived = derived
        self._builtin_spans = (each for each in derived.spans if each.name in interpreter.builtins)
        self._position = 0
        self._tags: list[str] = []
        self._slots: list[tuple[Span, Any] | None] = []
        self._open = [_Rule(Tree(START, []), 0, -1, iter(derived.tree.children))]

    def run(self) -> Parse:
        while (node := next(self._open[-1].pending, None)) is not None or len(self._open) > 1:
            if node is None:
                self._end_rule()
            elif isinstance(node, Token):
                self._leaf(node)
            else:
                self._node(node)
        slots = [slot for slot in self._slots if slot and slot[0].start < slot[0].end]
        return Parse(
            tree=self._open[0].tree,
            intent=self._derived.intent,
            spans=tuple(span for span, _ in slots),
            tags=tuple(self._tags),
            words=self._derived.words,
            given_values={
                index: value
                for index, (span, value) in enumerate(slots)
                if value != self._text(span)
            },
        )

    def _leaf(self, token: Token) -> None:
        words = tuple(token.split())
        if token.type == ANY_WORDS:
            self._position += len(words)
            return
        listed = self._marks.lists.get(token.type)
        for item in [words] if listed is None else listed[words]:
            if isinstance(item, Action):
                self._act(item)
            else:
                self._add_token(item)

    def _node(self, node: Tree[Token]) -> None:
        if node.data in self._marks.actions:
            self._act(self._marks.actions[node.data])
        elif builtin := self._marks.builtins.get(node.data):
            span = next(self._builtin_spans)
            words = self._derived.words[span.start : span.end]
            self._begin_rule(builtin.name, [Token(TOKEN, word) for word in words])
            value = builtin.convert(words)
            form = voicexml_form(value, words)
            self._open[-1].steps.append(assigning(BuiltinValue(value, form) if form else value))
        else:
            self._begin_rule(node.data, node.children)

    def _add_token(self, words: Words) -> None:
        self._open[-1].tree.children.append(Token(TOKEN, " ".join(words)))
        self._position += len(words)

    def _act(self, action: Action) -> None:
        rule = self._open[-1]
        rule.tree.children.append(Token(TAG, action.text))
        self._tags.append(action.text)
        rule.steps.append(action.script)

    def _begin_rule(self, name: str, children: Sequence[Any]) -> None:
        tree: Tree[Token] = Tree(name, [])
        self._open[-1].tree.children.append(tree)
        self._open.append(_Rule(tree, self._position, len(self._slots), iter(children)))
        self._slots.append(None)

    def _end_rule(self) -> None:
        rule = self._open.pop()
        span = Span(rule.tree.data, rule.start, self._position)
        text = self._text(span)
        value = _value_of(rule.steps, text)
        self._slots[rule.number] = (span, exported(value))
        self._open[-1].steps.append(_Reference(span.name, value, text))

    def _text(self, span: Span) -> str:
        return " ".join(self._derived.words[span.start : span.end])


def _value_of(steps: Sequence[Script | _Reference | None], text: str) -> Any:
    """Without tags, a rule has the value of its last reference, or else its text."""
    out: Any = {}
    rules: dict[str, Any] = {}
    meta = {CURRENT: {"text": text}}
    has_tags = False
    for step in steps:
        if step is None:
            return text
        if isinstance(step, _Reference):
            rules |= dict.fromkeys((step.name, LATEST), step.value)
            meta |= {name: {"text": step.text} for name in (step.name, LATEST)}
        else:
            out, has_tags = apply(step, out, rules, meta), True
    return out if has_tags else rules.get(LATEST, text)
