"""From the arguments of a command to its grammar, its word lists and its decoder."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import decoder
from decoder.grammar.formats.hassil.names import NAME
from decoder.grammar.grammar import Grammar, contents_of, grammar_with_sentences
from decoder.grammar.word_list import Phrase
from decoder.server.home import Home, is_address, read_home, word_lists
from decoder.support.extras import import_extra

if TYPE_CHECKING:
    from decoder import Decoder

WordLists = Mapping[str, Sequence[str | Phrase]]


def build_decoder(
    path: Path,
    *,
    start: str | None,
    sentences: Sequence[Path],
    home: str | None,
    words: WordLists,
    is_followed: bool = False,
    **options: Any,
) -> Decoder:
    """`is_followed` says that the names of a home will come later."""
    grammar = grammar_with_sentences(path, start, sentences)
    if NAME in contents_of(grammar).rule_set.may_stay_empty and not (home or words or is_followed):
        logging.getLogger("decoder").warning(
            f"{grammar.source}: no entity, area or floor can be heard. Name them with --home."
        )
    words = with_names(words, home, grammar, hears_free_text=options.get("rescore") is not None)
    return decoder.Decoder(grammar, words=words, **options)


def with_names(
    words: WordLists, home: str | None, grammar: Grammar, hears_free_text: bool = True
) -> WordLists:
    if home is None:
        return words
    names = word_lists(_load_home(home), grammar.declared, hears_free_text)
    return {name: [*words.get(name, ()), *names.get(name, ())] for name in {**names, **words}}


def _load_home(home: str) -> Home:
    if not is_address(home):
        return read_home(Path(home))
    import_extra("websockets", "server")
    from decoder.server.home_assistant import connected

    with connected(home) as link:
        return link.home()
