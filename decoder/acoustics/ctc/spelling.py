"""Words in the tokens of a network that writes letters or word pieces."""

import unicodedata
from collections.abc import Sequence

from decoder.lexicon.protocol import Pronunciation

_WORD_START = "\N{LOWER ONE EIGHTH BLOCK}"  # SentencePiece's mark
_DELIMITERS = (" ", "|")  # the first that the vocabulary has


class Spelling:
    def __init__(self, tokens: Sequence[str], blank: int) -> None:
        self._blank = blank
        self._ids = {token: index for index, token in enumerate(tokens) if index != blank}
        self.delimiter = next((self._ids[mark] for mark in _DELIMITERS if mark in self._ids), None)
        has_pieces = any(token.startswith(_WORD_START) for token in tokens)
        self._word_start = _WORD_START if has_pieces else ""

    def of(self, word: str) -> Sequence[Pronunciation]:
        """The word's tokens, in whichever case the vocabulary has."""
        word = unicodedata.normalize("NFC", word)
        for spelling in (word, word.lower(), word.upper()):
            if tokens := self._spell(self._word_start + spelling):
                return [tokens if self.delimiter is None else (*tokens, self.delimiter)]
        return []

    def _spell(self, text: str) -> Pronunciation:
        """The longest token at each point; nothing if some letter has none."""
        tokens: list[int] = []
        while text:
            heads = (text[:length] for length in range(len(text), 0, -1))
            head = next((head for head in heads if head in self._ids), None)
            if head is None:
                return ()
            if tokens[-1:] == [self._ids[head]]:
                tokens.append(self._blank)
            tokens.append(self._ids[head])
            text = text[len(head) :]
        return tuple(tokens)
