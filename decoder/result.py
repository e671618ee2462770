"""What was heard in one utterance."""

import enum
from typing import Any

from attrs import asdict, field, frozen
from lark import Token, Tree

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


@frozen(kw_only=True)
class Result:
    """True if a sentence of the grammar was heard. `status` says what happened otherwise."""

    status: Status
    words: tuple[Word, ...] = ()
    score: float | None = None  # a natural log; only comparable on the same recording
    confidence: float | None = None
    tree: Tree[Token] | None = field(default=None, repr=False)
    intent: str | None = None
    stats: Stats = field(factory=Stats, repr=False)
    duration: float = 0.0  # seconds of audio
    error: str | None = None
    _slots: tuple[Slot, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.status is Status.OK

    @property
    def text(self) -> str:
        return " ".join(word.word for word in self.words)

    @property
    def slots(self) -> dict[str, str]:
        """The words of each named rule or terminal. Where a name occurs twice, the first."""
        texts: dict[str, str] = {}
        for slot in self._slots:
            texts.setdefault(slot.name, slot.text)
        return texts

    def all_slots(self, name: str | None = None) -> tuple[Slot, ...]:
        """Every occurrence of one slot, or of all, in spoken order and with times."""
        return tuple(slot for slot in self._slots if name in (None, slot.name))

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, as `decoder decode --json` prints them."""
        values = {
            "status": self.status.value,
            "text": self.text,
            "confidence": self.confidence,
            "score": self.score,
            "words": [asdict(word) for word in self.words],
            "intent": self.intent,
            "slots": self.slots,
            "tree": _plain_tree(self.tree),
            "alternatives": [],
            "stats": asdict(self.stats),
        }
        return values if self.error is None else {**values, "error": self.error}


def _plain_tree(node: Tree[Token] | Token | None) -> dict[str, Any] | None:
    if node is None:
        return None
    if isinstance(node, Token):
        return {"terminal": node.type, "text": str(node)}
    return {"rule": str(node.data), "children": list(map(_plain_tree, node.children))}
