"""What was heard in one utterance."""

import enum
import json
from collections.abc import Iterator
from typing import Any

from attrs import asdict, field, fields, frozen
from lark import Token, Tree

from decoder.grammar.json_form import json_form
from decoder.grammar.rules import WILDCARD, Words
from decoder.limits import MAX_JSON_TREE_DEPTH
from decoder.search.stats import Stats


class Status(enum.StrEnum):
    OK = "ok"
    REJECTED = "rejected"  # speech, but not of this grammar
    INCOMPLETE = "incomplete"  # stopped in the middle of a sentence
    SILENCE = "silence"
    ERROR = "error"  # in a batch, a recording that could not be used


@frozen
class Word:
    word: str
    start: float  # seconds
    end: float
    confidence: float | None = None


@frozen
class Gap:
    """Sound that may be speech, and that no word of the sentence explains."""

    start: float  # seconds
    end: float
    confidence: float  # the probability that it is harmless, and not more words


@frozen
class Slot:
    """A named rule or terminal of the parse, and the words that it covers."""

    name: str
    text: str
    start: float  # seconds
    end: float
    value: Any  # what the words stand for; by default their text
    confidence: float | None = None  # that all its words are right


@frozen(kw_only=True)
class Sentence:
    """Words, and their parse if they are a whole sentence of the grammar."""

    words: tuple[Word, ...] = ()
    score: float | None = None  # a natural log; only comparable on the same recording
    tree: Tree[Token] | None = field(default=None, repr=False)
    intent: str | None = None
    tags: tuple[str, ...] = ()  # of a JSGF grammar, in spoken order
    _slots: tuple[Slot, ...] = field(default=(), repr=False)
    _wildcards: tuple[int, ...] = field(default=(), repr=False)  # their places among the words

    @property
    def text(self) -> str:
        return " ".join(word.word for word in self.words)

    @property
    def slots(self) -> dict[str, str]:
        """The words of each named rule or terminal. Where a name occurs twice, the first."""
        return {name: slot.text for name, slot in self._first_slots().items()}

    @property
    def values(self) -> dict[str, Any]:
        """What each of the `slots` stands for."""
        return {name: slot.value for name, slot in self._first_slots().items()}

    def all_slots(self, name: str | None = None) -> tuple[Slot, ...]:
        """Every occurrence of one slot, or of all, in spoken order and with times."""
        return tuple(slot for slot in self._slots if name in (None, slot.name))

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, as `decoder decode --json` prints them."""
        return {
            "text": self.text,
            "score": self.score,
            "words": [asdict(word) for word in self.words],
            "intent": self.intent,
            "slots": self.slots,
            "tags": list(self.tags),
            "values": {name: plain_value(value) for name, value in self.values.items()},
            "all_slots": [_plain_slot(slot) for slot in self._slots],
            "tree": plain_tree(self.tree),
        }

    def __reduce__(self) -> tuple[Any, ...]:
        """The tree goes to another process as a list, because pickle recurses."""
        arguments = {str(each.alias): getattr(self, each.name) for each in fields(type(self))}
        nodes = [
            (node.data, len(node.children)) if isinstance(node, Tree) else node
            for node in _outer_before_inner(arguments.pop("tree"))
        ]
        return _unpickle, (type(self), arguments, nodes)

    def _first_slots(self) -> dict[str, Slot]:
        first: dict[str, Slot] = {}
        for slot in self._slots:
            first.setdefault(slot.name, slot)
        return first


@frozen(kw_only=True)
class Result(Sentence):
    """The best guess. It is true if that was accepted, and `status` says what happened if not."""

    status: Status
    confidence: float | None = None
    alternatives: tuple[Sentence, ...] = field(default=(), repr=False)  # the N best, this one first
    stats: Stats = field(factory=Stats, repr=False)
    duration: float = 0.0  # seconds of audio
    error: str | None = None
    gaps: tuple[Gap, ...] = ()

    def __bool__(self) -> bool:
        return self.status is Status.OK

    def to_dict(self) -> dict[str, Any]:
        values = {
            "status": self.status.value,
            "confidence": self.confidence,
            **super().to_dict(),
            "gaps": [asdict(gap) for gap in self.gaps],
            "alternatives": [sentence.to_dict() for sentence in self.alternatives],
            "stats": asdict(self.stats),
        }
        return values if self.error is None else {**values, "error": self.error}


def result_of(sentence: Sentence, status: Status, **details: Any) -> Result:
    shared = {str(each.alias): getattr(sentence, each.name) for each in fields(Sentence)}
    return Result(status=status, **shared, **details)


def grammar_words(sentence: Sentence) -> Words:
    """They lack the text that rescoring has given to any wildcard."""
    words = enumerate(sentence.words)
    return tuple(WILDCARD if place in sentence._wildcards else each.word for place, each in words)


def plain_value(value: Any) -> Any:
    return json.loads(json.dumps(value, default=json_form, skipkeys=True))


def _plain_slot(slot: Slot) -> dict[str, Any]:
    return {**asdict(slot, recurse=False), "value": plain_value(slot.value)}


def plain_tree(node: Tree[Token] | Token | None, depth: int = 1) -> dict[str, Any] | None:
    """The depth is bounded, because writers and readers of JSON recurse."""
    if node is None:
        return None
    if isinstance(node, Token):
        return {"terminal": node.type, "text": str(node)}
    if depth == MAX_JSON_TREE_DEPTH:
        terminals = [
            plain_tree(each) for each in _outer_before_inner(node) if isinstance(each, Token)
        ]
        return {"rule": str(node.data), "children": terminals, "flattened": True}
    children = [plain_tree(child, depth + 1) for child in node.children]
    return {"rule": str(node.data), "children": children}


def _outer_before_inner(tree: Tree[Token] | None) -> Iterator[Tree[Token] | Token | None]:
    pending: list[Tree[Token] | Token | None] = [tree]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Tree):
            pending += reversed(node.children)


def _unpickle(
    kind: type[Sentence], arguments: dict[str, Any], nodes: list[tuple[str, int] | Token | None]
) -> Sentence:
    built: list[Any] = []
    for node in reversed(nodes):
        if isinstance(node, tuple):
            rule, child_count = node
            built.append(Tree(rule, [built.pop() for _ in range(child_count)]))
        else:
            built.append(node)
    return kind(tree=built.pop(), **arguments)
