"""The phone tree of a set of words: words that begin alike share their first nodes."""

from collections.abc import Iterable
from typing import NamedTuple

Leaf = tuple[tuple[int, ...], int]  # a pronunciation and its word


class Node(NamedTuple):
    phone: int | None  # None at the root
    parent: int | None
    children: range  # those that lead to the most words come first
    words: list[int]  # that end here
    words_below: int  # that end here or further on


def phone_tree(entries: Iterable[Leaf]) -> list[Node]:
    """The nodes level by level, so that the root is first and siblings lie side by side."""
    nodes: list[Node] = []
    everything = list(entries)
    queue: list[tuple[int | None, int | None, int, list[Leaf]]] = [(None, None, 0, everything)]
    for phone, parent, depth, group in queue:
        words = []
        branches: dict[int, list[Leaf]] = {}
        for entry in group:
            phones, word = entry
            if len(phones) == depth:
                words.append(word)
            else:
                branches.setdefault(phones[depth], []).append(entry)

        children = range(len(queue), len(queue) + len(branches))
        if len(branches) > 1:
            branches = dict(sorted(branches.items(), key=lambda item: -_count_words(item[1])))
        for next_phone, branch in branches.items():
            queue.append((next_phone, len(nodes), depth + 1, branch))
        nodes.append(Node(phone, parent, children, words, _count_words(group)))
    return nodes


def _count_words(entries: list[Leaf]) -> int:
    return 1 if len(entries) == 1 else len({word for _, word in entries})
