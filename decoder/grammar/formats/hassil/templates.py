"""Gathering the templates, rules and lists of some files. What hassil refuses is left out."""

import copy
import dataclasses
import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from attrs import define, field, frozen
from hassil import IntentData, Intents, Sentence, SlotList, parse_sentence
from hassil.util import merge_dict

from decoder.errors import GrammarError
from decoder.grammar.formats.hassil.document import Document
from decoder.grammar.formats.hassil.folders import sources_in
from decoder.grammar.source import Source
from decoder.languages.codes import base_code
from decoder.limits import MAX_TEMPLATES

OWN_SENTENCE = (
    "own_sentence"  # in the metadata of a user's additions, which win as in Home Assistant
)

_MAPPINGS = ("slots", "requires_context", "excludes_context", "metadata")
_SPEECH_TO_PHRASE = (
    "this is the layout of Speech-to-Phrase, whose sentences belong to no intent and so cannot be "
    "used. Put `data:` below `intents:` and the name of an intent, with each sentence in a list "
    "of `- sentences:`, and put the entries of each list below `values:`."
)


@frozen(eq=False)
class Block:
    """Templates of one intent that share their slots and contexts."""

    intent: str
    data: IntentData
    document: Document
    is_addition: bool


@define(eq=False)
class Templates:
    name: str
    language: str
    blocks: list[Block] = field(factory=list)
    rules: dict[str, Sentence] = field(factory=dict)
    lists: dict[str, SlotList] = field(factory=dict)
    skip_words: list[str] = field(factory=list)
    ignores_spaces: bool = False  # as in Chinese
    _list_bodies: dict[str, Any] = field(factory=dict)

    def add(self, document: Document, is_addition: bool) -> None:
        for name, body in document.section("expansion_rules").items():
            if parsed := _parsed(document, name, expansion_rules={name: body}):
                self.rules |= parsed.expansion_rules
        for name, body in document.section("lists").items():
            self._add_list(document, name, body)
        if "ignore_whitespace" in document.section("settings"):
            self.ignores_spaces = bool(document.section("settings")["ignore_whitespace"])
        for intent, body in document.section("intents").items():
            self.blocks += _blocks(document, intent, body, is_addition)
            if sum(len(block.data.sentence_texts) for block in self.blocks) > MAX_TEMPLATES:
                raise GrammarError(
                    f"{document.source.name}: there are more than {MAX_TEMPLATES:,} templates. "
                    "Put what varies into lists."
                )
        skip_words = document.content.get("skip_words")
        if isinstance(skip_words, list):
            self.skip_words += (each for each in skip_words if isinstance(each, str))

    def _add_list(self, document: Document, name: str, body: Any) -> None:
        """As in Home Assistant, it merges key by key with an earlier list of that name."""
        merged = {name: copy.deepcopy(self._list_bodies.get(name, {}))}
        try:
            merge_dict(merged, {name: body})
        except (AssertionError, RecursionError):
            document.leave_out(name, "it does not have the shape of the list that it adds to.")
            return
        if parsed := _parsed(document, name, lists=merged):
            self._list_bodies[name], self.lists[name] = merged[name], parsed.slot_lists[name]


def gather(main: Source, additions: Sequence[Path]) -> Templates:
    first = Document(main)
    if _is_speech_to_phrase(first):
        raise GrammarError(f"{main.name}: {_SPEECH_TO_PHRASE}")
    templates = Templates(main.name, _language_of(first, default="en"))
    templates.add(first, is_addition=False)
    sources = [each for path in additions for each in sources_in(path, templates.language)]
    for document in map(Document, sources):
        language = _language_of(document, default=templates.language)
        if _is_speech_to_phrase(document):
            logging.getLogger("decoder").warning(f"{document.source.name}: {_SPEECH_TO_PHRASE}")
        if base_code(language) == base_code(templates.language):
            templates.add(document, is_addition=True)
        else:
            logging.getLogger("decoder").warning(
                f"{document.source.name}: this is left out, because its language is {language}."
            )
    return templates


def _is_speech_to_phrase(document: Document) -> bool:
    keys = document.content.keys()
    return "intents" not in keys and bool(keys & {"data", "sentences"})


def _language_of(document: Document, default: str) -> str:
    language = document.content.get("language")
    return language if isinstance(language, str) and language else default


def _blocks(document: Document, intent: str, body: Any, is_addition: bool) -> Iterator[Block]:
    entries = body.get("data") if isinstance(body, dict) else None
    for entry in entries if isinstance(entries, list) else [None]:
        if not isinstance(entry, dict) or not isinstance(entry.get("sentences"), list):
            document.leave_out(intent, "an intent needs `data:`, with a list of `- sentences:`.")
        elif not all(isinstance(entry.get(key, {}), dict) for key in _MAPPINGS):
            document.leave_out(intent, f"{', '.join(_MAPPINGS)} must each map names to values.")
        elif parsed := _parsed(document, intent, intents={intent: {"data": [entry]}}):
            (data,) = parsed.intents[intent].data
            texts = [text for text in data.sentence_texts if _is_template(document, intent, text)]
            metadata = {OWN_SENTENCE: is_addition}
            data = dataclasses.replace(data, sentence_texts=texts, metadata=metadata)
            yield Block(intent, data, document, is_addition)


def _is_template(document: Document, intent: str, text: object) -> bool:
    if not isinstance(text, str):
        document.leave_out(intent, "one of its sentences is not text. Put quotes around it.")
        return False
    try:
        parse_sentence(text)
    except Exception:  # hassil has no root for its errors
        document.leave_out(text, "hassil cannot parse it. Check that its brackets are closed.")
        return False
    return True


def _parsed(document: Document, name: str, **sections: Any) -> Intents | None:
    try:
        return Intents.from_dict({"language": "", "intents": {}, **sections})
    except Exception:  # hassil checks nothing, and so fails in any way
        fix = "Check its brackets and keys, and put quotes around words such as on, no and 5."
        document.leave_out(name, f"hassil cannot read it. {fix}")
        return None
