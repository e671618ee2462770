"""Facts about a set of rules that do not depend on any sentence."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from decoder.grammar.rules import START, Rule


class Best(NamedTuple):
    """The weight of a symbol's best derivation, and the rule at its top."""

    weight: int
    rule: Rule


def best_derivations(rules: Sequence[Rule], given: Collection[str]) -> dict[str, Best]:
    """The symbols that can be derived from `given` symbols alone.

    With nothing given, these are the symbols that can be empty. Since no weight is above
    zero, taking the best candidate first settles each symbol at once.
    """
    users = defaultdict(list)
    missing = []
    for number, rule in enumerate(rules):
        needed = [part.symbol for part in rule.parts if part.symbol not in given]
        missing.append(len(needed))
        for symbol in needed:
            users[symbol].append(number)

    costs = [-rule.weight for rule in rules]
    ready = sorted((costs[number], number) for number, count in enumerate(missing) if not count)
    best: dict[str, Best] = {}
    while ready:
        cost, number = heapq.heappop(ready)
        rule = rules[number]
        if rule.name in best:
            continue
        best[rule.name] = Best(-cost, rule)
        for user in users[rule.name]:
            costs[user] += cost
            missing[user] -= 1
            if not missing[user]:
                heapq.heappush(ready, (costs[user], user))
    return best


def useful_rules(rules: Sequence[Rule], categories: Collection[str]) -> list[Rule]:
    """The rules that occur in some sentence made of these categories, in their old order."""
    productive = {*categories, *best_derivations(rules, categories)}
    finite = [rule for rule in rules if all(part.symbol in productive for part in rule.parts)]
    uses: dict[str, list[str]] = defaultdict(list)
    for rule in finite:
        uses[rule.name].extend(part.symbol for part in rule.parts)
    used = reachable([START], uses.__getitem__)
    return [rule for rule in finite if rule.name in used]


def endless_symbols(rules: Sequence[Rule]) -> list[str]:
    """The symbols whose every derivation goes on for ever."""
    names = dict.fromkeys(rule.name for rule in rules)
    others = {part.symbol for rule in rules for part in rule.parts if part.symbol not in names}
    finite = best_derivations(rules, others)
    return [name for name in names if name not in finite]


def longest_skip(rules: Sequence[Rule]) -> int:
    """The most places after a word that can be reached from one another without a word.

    The parser predicts all the later ones at each of them.
    """
    empty = best_derivations(rules, given=())
    awaited = {part.symbol for rule in rules for part in rule.parts[1:]}
    first_symbols: dict[str, list[str]] = defaultdict(list)
    for rule in rules:
        for part in rule.parts:
            first_symbols[rule.name].append(part.symbol)
            if part.symbol not in empty:
                break
    lengths: dict[str, int] = {}
    for symbol in children_first(first_symbols):
        if symbol in first_symbols:
            inner = max(lengths.get(each, 0) for each in first_symbols[symbol])
            lengths[symbol] = inner + (symbol in awaited)
    return max(lengths.values(), default=0)


def reachable(roots: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    """The roots and every symbol that some chain of neighbours leads to."""
    found = set(roots)
    pending = list(found)
    while pending:
        for symbol in neighbours(pending.pop()):
            if symbol not in found:
                found.add(symbol)
                pending.append(symbol)
    return found


def children_first(children: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """A number for each symbol that is above those of its children, except within a cycle."""
    numbers: dict[str, int] = {}
    entered = set()
    pending = [(symbol, False) for symbol in reversed(list(children))]
    while pending:
        symbol, is_leaving = pending.pop()
        if is_leaving:
            numbers[symbol] = len(numbers)
        elif symbol not in entered:
            entered.add(symbol)
            pending.append((symbol, True))
            pending.extend((child, False) for child in children.get(symbol, ()))
    return numbers
