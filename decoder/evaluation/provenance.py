"""What a study must record, so that someone else can repeat it."""

import hashlib
import importlib.metadata
from collections.abc import Iterable

from attrs import field, frozen

from decoder.support.printable import escape

_PROGRAM = "cell-decoder"
_DIGEST_CHARACTERS = 12


@frozen(kw_only=True)
class Provenance:
    version: str = field(factory=lambda: importlib.metadata.version(_PROGRAM))
    grammar: str
    grammar_digest: str  # of its content and that of its imports; a shipped one has just its name
    model: str
    options: str  # those that are not at their default, with a digest for the content of a file
    command: str

    def lines(self) -> list[str]:
        digest = "" if self.grammar_digest == self.grammar else f" ({self.grammar_digest})"
        facts = (
            f"{_PROGRAM} {self.version}; grammar {self.grammar}{digest}; model {self.model}; "
            f"options {self.options or 'at their defaults'}"
        )
        return [escape(facts), escape(self.command)]


def digest_of(pieces: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(len(piece).to_bytes(8) + piece)
    return digest.hexdigest()[:_DIGEST_CHARACTERS]
