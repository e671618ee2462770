"""What was heard in one utterance."""

import enum
import json
from typing import Any

from attrs import asdict, field, fields, frozen
from lark import Token, Tree

from decoder.library.plain import json_form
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
class Slot:
    """A named rule or terminal of the parse, and the words that it covers."""

    name: str
    text: str
    start: float  # seconds
    end: float
    value: Any  # what the words stand for; by default their text


@frozen(kw_only=True)
class Sentence:
    """Words, and their parse if they are a whole sentence of the grammar."""

    words: tuple[Word, ...] = ()
    score: float | None = None  # a natural log; only comparable on the same recording
    tree: Tree[Token] | None = field(default=None, repr=False)
    intent: str | None = None
    tags: tuple[str, ...] = ()  # of a JSGF grammar, in spoken order
    _slots: tuple[Slot, ...] = field(default=(), repr=False)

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
            "tree": plain_tree(self.tree),
        }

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

    def __bool__(self) -> bool:
        return self.status is Status.OK

    def to_dict(self) -> dict[str, Any]:
        values = {
            "status": self.status.value,
            "confidence": self.confidence,
            **super().to_dict(),
            "alternatives": [sentence.to_dict() for sentence in self.alternatives],
            "stats": asdict(self.stats),
        }
        return values if self.error is None else {**values, "error": self.error}


def result_of(sentence: Sentence, status: Status, **details: Any) -> Result:
    shared = {str(each.alias): getattr(sentence, each.name) for each in fields(Sentence)}
    return Result(status=status, **shared, **details)


def plain_value(value: Any) -> Any:
    return json.loads(json.dumps(value, default=json_form, skipkeys=True))


def plain_tree(node: Tree[Token] | Token | None) -> dict[str, Any] | None:
    if node is None:
        return None
    if isinstance(node, Token):
        return {"terminal": node.type, "text": str(node)}
    return {"rule": str(node.data), "children": list(map(plain_tree, node.children))}
