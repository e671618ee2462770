"""The words of a whole language as one tree, laid out for the word loop."""

from collections.abc import Mapping

import numpy as np

from decoder.lexicon.protocol import Pronunciation
from decoder.search.records import NONE
from decoder.support.arrays import Records

# One phone between two neighbours. The root, node 0, has none.
WORD_NODE = np.dtype(
    [
        ("phone", np.int32),
        ("left", np.int32),  # the phone before; NONE at the start of a word
        ("right", np.int32),  # the phone after; NONE at the end of a word
        ("parent", np.int32),
        ("first_child", np.int32),
        ("child_count", np.int32),
        ("log_probability", np.float32),  # of the likeliest word that it is part of
    ]
)


def word_tree(words: Mapping[Pronunciation, float]) -> Records:
    """The pronunciations have log probabilities. Siblings lie side by side, best first."""
    likeliest_first = sorted(words, key=lambda phones: -words[phones])
    groups = [(likeliest_first, 0, NONE)]  # the words through each node, its depth and its parent
    first_children = []
    for index, (group, depth, _) in enumerate(groups):
        branches: dict[Pronunciation, list[Pronunciation]] = {}
        for phones in group:
            if depth < len(phones):
                branches.setdefault(phones[depth : depth + 2], []).append(phones)
        first_children.append(len(groups))
        groups.extend((branch, depth + 1, index) for branch in branches.values())

    nodes = np.zeros(len(groups), WORD_NODE)
    windows = [(NONE, NONE, *group[0], NONE)[depth : depth + 3] for group, depth, _ in groups]
    nodes["left"], nodes["phone"], nodes["right"] = np.transpose(windows)
    nodes["parent"] = [parent for _, _, parent in groups]
    nodes["first_child"] = first_children
    nodes["child_count"] = np.diff([*first_children, len(groups)])
    nodes["log_probability"] = [words[group[0]] for group, _, _ in groups]
    return nodes


def leaf_of(nodes: Records, phones: Pronunciation) -> int:
    """The node at which a word ends; NONE if the tree lacks it."""
    index = 0
    for phone, right in zip(phones, (*phones[1:], NONE), strict=True):
        first = int(nodes["first_child"][index])
        children = nodes[first : first + nodes["child_count"][index]]
        found = np.flatnonzero((children["phone"] == phone) & (children["right"] == right))
        if len(found) == 0:
            return NONE
        index = first + int(found[0])
    return index


def phones_at(nodes: Records, leaf: int) -> Pronunciation:
    phones = []
    while leaf > 0:
        phones.append(int(nodes["phone"][leaf]))
        leaf = nodes["parent"][leaf]
    return tuple(reversed(phones))
