"""Turning the literals of rules into few, large categories.

A rule with 10,000 quoted names would otherwise have 10,000 categories of one phrase each,
which makes the table large and leaves the phone trees nothing to share.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from decoder.grammar.rules import Part, Rule, Words, literal_phrase, literal_symbol


def fold_literals(rules: Iterable[Rule]) -> tuple[list[Rule], dict[str, list[Words]]]:
    """Rules with the same sentences and trees, and the categories that replace their literals."""
    joined = [rule._replace(parts=tuple(_join_literals(rule.parts))) for rule in rules]

    categories: dict[str, list[Words]] = {}
    category_of: dict[str, str] = {}
    for group in _interchangeable_literals(joined):
        if len(group) > 1:
            name = f"({group[0]} | ...)"
            categories[name] = [literal_phrase(symbol) for symbol in group]
            category_of.update(dict.fromkeys(group, name))

    renamed = (rule._replace(parts=tuple(_rename(rule.parts, category_of))) for rule in joined)
    folded = list(dict.fromkeys(renamed))
    for rule in folded:
        for part in rule.parts:
            if phrase := literal_phrase(part.symbol):
                categories[part.symbol] = [phrase]
    return folded, categories


def _leaves_no_token(part: Part) -> bool:
    return not part.kept and bool(literal_phrase(part.symbol))


def _join_literals(parts: Iterable[Part]) -> Iterator[Part]:
    """Make `"ada" "lovelace"` one phrase, so that it can fold with `"alan" "turing"`."""
    for can_join, run in groupby(parts, _leaves_no_token):
        if can_join:
            words = tuple(word for part in run for word in literal_phrase(part.symbol))
            yield Part(literal_symbol(words))
        else:
            yield from run


def _interchangeable_literals(rules: Sequence[Rule]) -> Iterable[list[str]]:
    """The literals, grouped by the set of places in which they occur."""
    place_numbers: dict[object, int] = {}
    places: dict[str, set[int]] = defaultdict(set)
    for name, parts, shape, weight in rules:
        for position, part in enumerate(parts):
            if literal_phrase(part.symbol):
                place = (name, shape, weight, parts[:position], part.kept, parts[position + 1 :])
                places[part.symbol].add(place_numbers.setdefault(place, len(place_numbers)))

    groups = defaultdict(list)
    for symbol, numbers in places.items():
        groups[frozenset(numbers)].append(symbol)
    return groups.values()


def _rename(parts: Iterable[Part], category_of: dict[str, str]) -> Iterator[Part]:
    for part in parts:
        if part.symbol in category_of:
            yield part._replace(symbol=category_of[part.symbol])
        elif _leaves_no_token(part):
            # Word by word, the many rules that begin with "turn" wait for one category.
            yield from (Part(literal_symbol((word,))) for word in literal_phrase(part.symbol))
        else:
            yield part
