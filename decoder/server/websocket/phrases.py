"""A client's `phrase_list`: its words in any order and number, with the phrases preferred."""

import asyncio
import functools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from decoder.grammar import Grammar
from decoder.grammar.formats.vosk import without_unknown
from decoder.lexicon.protocol import Speller
from decoder.limits import MAX_LISTED_UNKNOWN_LETTERS, MAX_LISTED_WORDS
from decoder.recognition.decoder import Decoder
from decoder.server.clients import ClientError

Phrases = tuple[str, ...]

_LOOP = """
%declare _PHRASE _WORD
start: _part+
_part: _PHRASE  // weight: 20
     | _WORD
"""
_BUILDING_THREADS = 2
_LISTS_KEPT = 8  # an application sends the same few lists on every connection


def phrases_of(listed: object) -> Phrases:
    if not isinstance(listed, list) or not all(isinstance(each, str) for each in listed):
        raise ClientError('phrase_list must be a list of texts, like ["yes", "no", "[unk]"].')
    phrases = tuple(without_unknown(listed))
    if listed and not phrases:
        raise ClientError("phrase_list has no words.")
    if sum(len(phrase.split()) for phrase in phrases) > MAX_LISTED_WORDS:
        raise ClientError(
            f"phrase_list has over {MAX_LISTED_WORDS:,} words. Serve it as a grammar."
        )
    return phrases


class PhraseDecoders:
    """They are built on threads of their own, so that no client's audio waits for one."""

    def __init__(self, make_decoder: Callable[..., Decoder], model: Speller) -> None:
        """`make_decoder` takes a grammar and `words`, as `Decoder` does, and uses the `model`."""
        self._model = model
        self._make_decoder = make_decoder
        self._grammar = Grammar.from_text(_LOOP, format="lark")
        self._builders = ThreadPoolExecutor(_BUILDING_THREADS)
        self._remembered = functools.lru_cache(_LISTS_KEPT)(self._build)

    async def decoder_of(self, phrases: Phrases) -> Decoder:
        return await asyncio.wrap_future(self._builders.submit(self._remembered, phrases))

    def _build(self, phrases: Phrases) -> Decoder:
        words = list(dict.fromkeys(word for phrase in phrases for word in phrase.split()))
        unknown = (word for word in words if not self._model.pronounce(word))
        if sum(map(len, unknown)) > MAX_LISTED_UNKNOWN_LETTERS:  # guessing is what takes time
            raise ClientError(
                f"phrase_list has over {MAX_LISTED_UNKNOWN_LETTERS:,} letters in words that the "
                "dictionary lacks. Serve it as a grammar."
            )
        return self._make_decoder(self._grammar, words={"_PHRASE": phrases, "_WORD": words})
