"""The names in a home, as the word lists of a grammar of Home Assistant's sentences."""

import functools
import json
import logging
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from decoder.errors import GrammarError
from decoder.grammar.formats.hassil.names import AREA, FLOOR, NAME, category_of_domain
from decoder.grammar.rules import WILDCARD
from decoder.limits import MAX_WORD_CHARACTERS
from decoder.support.resources import located
from decoder.support.text import read_text

# Its "entities", "areas" and "floors", each with a "name", and perhaps "aliases" and a "domain".
Home = Mapping[str, list[Mapping[str, Any]]]

_KINDS = {"entities": NAME, "areas": AREA, "floors": FLOOR}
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
    return home


def word_lists(home: Home, declared: Collection[str]) -> dict[str, list[str]]:
    """For each of the declared categories that hold names."""
    kinds = _KINDS.values()
    lists: dict[str, list[str]] = {name: [] for name in declared if name.split(".")[0] in kinds}
    if NAME not in lists:
        raise GrammarError(
            "--home gives names to a grammar of Home Assistant, such as builtin:home-assistant/en. "
            "Fill any other grammar with --words."
        )
    for kind, category in _KINDS.items():
        for item in home.get(kind) or ():
            own = category_of_domain(str(item.get("domain"))) if category == NAME else category
            aliases = item.get("aliases") or []
            names = [item.get("name"), *(aliases if isinstance(aliases, list) else [aliases])]
            lists.get(own, lists[category]).extend(_sayable(names))
    return {category: sorted(set(names)) for category, names in lists.items()}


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
