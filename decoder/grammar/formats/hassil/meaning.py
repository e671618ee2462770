"""The intent and slots of a sentence, by hassil's recogniser as Home Assistant calls it."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import hassil
from hassil.intents import Intent, IntentsSettings
from hassil.models import MatchEntity
from lark import Token, Tree

from decoder.grammar.formats.hassil.names import AREA, FLOOR, NAME, TRIGGER, Kind
from decoder.grammar.formats.hassil.templates import OWN_SENTENCE, Templates
from decoder.grammar.rules import START, WILDCARD
from decoder.grammar.tree import Parse, Span
from decoder.grammar.wordset import WordSet

_ANY_TEXT = "xqx"  # stands for the wildcard, whose dots hassil would drop
_FROM_A_WORD_LIST = {"is_name": True}
_DEVICE_AREA = "the area of the device"


class Recogniser:
    def __init__(self, templates: Templates) -> None:
        intents: dict[str, Intent] = {}
        for block in templates.blocks:
            intents.setdefault(block.intent, Intent(block.intent)).data.append(block.data)
        self._intents = hassil.Intents(
            language=templates.language,
            intents=intents,
            slot_lists=templates.lists,
            expansion_rules=templates.rules,
            skip_words=templates.skip_words,
            settings=IntentsSettings(ignore_whitespace=templates.ignores_spaces),
        )

    def __call__(
        self, words: Sequence[str], derived: Parse | None, filled: Mapping[str, WordSet]
    ) -> Parse | None:
        """Typed text is a sentence whenever hassil matches it, as with "50%" for "50 percent"."""
        if TRIGGER in filled and len(words) in filled[TRIGGER].phrase_ends(words, 0):
            tree: Tree[Token] = Tree(START, [Tree(TRIGGER, [])])  # Home Assistant tries these first
            return Parse(tree=tree, intent=TRIGGER, spans=(), words=tuple(words))
        written = [_ANY_TEXT if word == WILDCARD else word for word in words]
        lists = {**_names_in(" ".join(written), filled), **self._intents.slot_lists}
        found = self._best(" ".join(written), lists)
        if found is None:
            return derived
        entities = [each for each in found.entities_list if each.value != _DEVICE_AREA]
        spans = [_span(entity, written) for entity in entities]
        texts = [(span.name, " ".join(words[span.start : span.end])) for span in spans]
        values = {
            index: each.value
            for index, each in enumerate(entities)
            if _has_own_value(each, texts[index][1])
        }
        slots = Tree(found.intent.name, [Token(name, text) for name, text in texts if text])
        return Parse(
            tree=Tree(START, [slots]),
            intent=found.intent.name,
            spans=tuple(spans),
            words=tuple(words),
            given_values=values,
        )

    def _best(self, text: str, lists: dict[str, hassil.SlotList]) -> hassil.RecognizeResult | None:
        """A sentence such as "lights on" matches only where the device has an area."""
        for context in ({}, {"area": _DEVICE_AREA}):
            if found := hassil.recognize_best(
                text,
                self._intents,
                slot_lists=lists,
                intent_context=context,
                best_metadata_key=OWN_SENTENCE,
                best_slot_name=NAME,
            ):
                return found
        return None


def _has_own_value(entity: MatchEntity, said: str) -> bool:
    """Free text is its own value, and a word list may know one for a name that has no suffix."""
    is_listed = entity.metadata == _FROM_A_WORD_LIST and entity.text.strip() == entity.value
    return not entity.is_wildcard and not (is_listed and _folded(said) == _folded(entity.text))


def _names_in(text: str, filled: Mapping[str, WordSet]) -> dict[str, hassil.SlotList]:
    """It gives only the names that may occur in the text, since a home can have thousands."""
    values: dict[str, list[hassil.TextSlotValue]] = {NAME: [], AREA: [], FLOOR: []}
    for category, word_set in filled.items():
        name = category.partition(".")[0]
        context = Kind.of_category(category).context if name == NAME else {}
        for phrase in _phrases_within(_folded(text), word_set) if name in values else ():
            entry = (phrase, phrase, context, _FROM_A_WORD_LIST)
            values[name].append(hassil.TextSlotValue.from_tuple(entry, allow_template=False))
    return {name: hassil.TextSlotList(name, each) for name, each in values.items()}


def _phrases_within(folded_text: str, start: WordSet) -> Iterator[str]:
    pending = [("", start)]
    while pending:
        before, point = pending.pop()
        for word, after in point.after.items():
            phrase = f"{before} {word}".lstrip()
            if _folded(phrase) in folded_text:
                pending.append((phrase, after))
                if after.ends_phrase:
                    yield phrase


def _folded(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def _span(entity: MatchEntity, words: Sequence[str]) -> Span:
    """A fixed slot covers no words, and stands at the end."""
    first, last = entity.text_span or (0, 0)
    ends = itertools.accumulate(len(word) + 1 for word in words)
    covered = [
        index
        for index, (word, end) in enumerate(zip(words, ends, strict=True))
        if first < end - 1 and end - 1 - len(word) < last
    ]
    if not covered:
        return Span(str(entity.name), len(words), len(words))
    return Span(entity.name, covered[0], covered[-1] + 1)
