"""The names in a home, as the word lists of a grammar of Home Assistant's sentences."""

import functools
import json
import logging
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from decoder.errors import GrammarError
from decoder.grammar.formats.hassil.names import AREA, FLOOR, NAME, TRIGGER, Kind
from decoder.grammar.rules import WILDCARD
from decoder.grammar.source import suggestion_or_choices
from decoder.grammar.word_list import warn_of_each
from decoder.limits import MAX_WORD_CHARACTERS
from decoder.support.resources import located
from decoder.support.text import read_text

# Its "entities", "areas" and "floors", each with a "name" and perhaps "aliases". An entity also has
# a "domain", and perhaps a "device_class". Its "triggers" are templates of whole sentences.
Home = Mapping[str, list[Any]]

_KINDS = {"entities": NAME, "areas": AREA, "floors": FLOOR}
_TRIGGERS = "triggers"
_ITEM_KEYS = ("name", "aliases", "domain", "device_class")
_EXAMPLE = '{"entities": [{"name": "Lamp", "domain": "light"}], "areas": [{"name": "Hall"}]}'


def is_address(home: str) -> bool:
    return home.lower().startswith(("ws://", "wss://", "http://", "https://"))


def read_home(path: Path) -> Home:
    try:
        home = json.loads(read_text(located(path, GrammarError), GrammarError))
    except json.JSONDecodeError as cause:
        place = f"{path}:{cause.lineno}:{cause.colno}"
        raise GrammarError(f"{place}: this is not valid JSON. Write it like {_EXAMPLE}") from None
    except (RecursionError, ValueError):
        home = None
    if not isinstance(home, dict) or not any(kind in home for kind in _KINDS):
        raise GrammarError(f"{path}: there are no entities or areas. Write it like {_EXAMPLE}")
    for kind in _KINDS:
        items = home.get(kind) or []
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise GrammarError(f'{path}: "{kind}" must be a list of objects, like {_EXAMPLE}')
    triggers = home.get(_TRIGGERS) or []
    if not isinstance(triggers, list) or not all(isinstance(each, str) for each in triggers):
        raise GrammarError(f'{path}: "{_TRIGGERS}" must be a list of texts, like ["film time"].')
    warn_of_each([f"{path}: {doubt}" for doubt in _doubts(home)])
    return home


def _doubts(home: Home) -> Iterator[str]:
    known = [*_KINDS, _TRIGGERS]
    for key in home:
        if key not in known:
            yield f'the key "{key}" is unknown, and is ignored. {suggestion_or_choices(key, known)}'
    unknown: dict[str, None] = {}
    for kind in _KINDS:
        for number, item in enumerate(home.get(kind) or (), start=1):
            if not item.get("name") and not item.get("aliases"):
                yield f'item {number} of "{kind}" has no "name", so it cannot be heard.'
            unknown |= dict.fromkeys(key for key in item if key not in _ITEM_KEYS)
    if unknown:
        yield f"an item has only {', '.join(_ITEM_KEYS)}. Ignored: {', '.join(unknown)}."


def word_lists(
    home: Home, declared: Collection[str], hears_free_text: bool = True
) -> dict[str, list[str]]:
    """There is one for each of the declared categories that a home fills."""
    kinds = (*_KINDS.values(), TRIGGER)
    lists: dict[str, list[str]] = {name: [] for name in declared if name.split(".")[0] in kinds}
    if NAME not in lists:
        raise GrammarError(
            "--home gives names to a grammar of Home Assistant, such as builtin:home-assistant/en. "
            "Fill any other grammar with --words."
        )
    for kind, category in _KINDS.items():
        for item in home.get(kind) or ():
            own = _category_of(item, lists) if category == NAME else category
            aliases = item.get("aliases") or []
            names = [item.get("name"), *(aliases if isinstance(aliases, list) else [aliases])]
            lists[own].extend(_sayable(names))
    for template in home.get(_TRIGGERS) or ():
        lists[TRIGGER] += _sentences(template, hears_free_text)
    return {category: sorted(set(names)) for category, names in lists.items()}


def _category_of(entity: Mapping[str, Any], declared: Collection[str]) -> str:
    """The narrowest that the grammar has."""
    kind = Kind(str(entity.get("domain")))
    if kind.category not in declared:
        kind = Kind()
    narrower = kind._replace(device_class=str(entity.get("device_class")))
    return narrower.category if narrower.category in declared else kind.category


def _sentences(trigger: str, hears_free_text: bool) -> list[str]:
    from decoder.grammar.formats.hassil.triggers import sentences_of_trigger  # it needs hassil

    sentences = sentences_of_trigger(trigger)
    return [each for each in sentences if hears_free_text or WILDCARD not in each.split()]


def _sayable(names: Iterable[object]) -> Iterator[str]:
    """The decoder skips those that it cannot pronounce. These it would take for something else."""
    for name in map(str, filter(None, names)):
        has_words = any(map(str.isalnum, name)) and WILDCARD not in name.split()
        if has_words and len(name) <= MAX_WORD_CHARACTERS:
            yield name
        else:
            _warn_once(name[:60])


@functools.lru_cache(maxsize=1000)
def _warn_once(name: str) -> None:
    logging.getLogger("decoder").warning(f"The name {name!r} is skipped, as it cannot be said.")
