"""An interpolated, modified Kneser-Ney n-gram over numbered tokens, kept as a trie in arrays."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decoder.support.arrays import Floats, Ints

Longs = NDArray[np.int64]

ORDER = 7
BOUNDARY = 0  # the token before and after each word
ROOT = 0  # the node of the empty history
START = 1  # the node of a history that is just `BOUNDARY`

_DISCOUNTS = np.array([0.0, 0.85, 1.35, 1.7])  # by count: 1, 2, and 3 or more


class Trie(NamedTuple):
    """A node is an n-gram. Its children add one token to its end, and are sorted by that token."""

    token: Ints  # [node]: its last
    score: Floats  # [node]: the log probability of that token after the others
    backoff: Floats  # [node]: added to the score of a token that is not among its children
    shorter: Ints  # [node]: the node without its first token
    first_child: Ints  # [node + 1]


class _Counts(NamedTuple):
    token: Longs
    parent: Longs
    shorter: Longs
    occurrences: Longs


def estimate(tokens: Ints, advance: Callable[[], object]) -> Trie:
    """`tokens` starts and ends with `BOUNDARY`. `advance` is called `ORDER` times."""
    levels = _count_levels(tokens, advance)
    token, parent, shorter, occurrences = map(np.concatenate, zip(*levels, strict=True))
    nodes = len(token)

    # An n-gram counts once for each token seen before it, where there can be any.
    predecessors = np.bincount(shorter, minlength=nodes)
    counts = np.where(predecessors > 0, predecessors, occurrences)
    counts[ROOT] = 0
    discounts = _DISCOUNTS[np.minimum(counts, len(_DISCOUNTS) - 1)]
    totals = np.bincount(parent, counts, nodes)
    spared = np.bincount(parent, discounts, nodes)
    backoff = np.divide(spared, totals, out=np.ones(nodes), where=totals > 0)

    chance = np.full(nodes, 1 / len(levels[1].token))
    ends = np.cumsum([len(level.token) for level in levels])
    for level in map(slice, ends[:-1], ends[1:]):
        own = (counts[level] - discounts[level]) / totals[parent[level]]
        chance[level] = own + backoff[parent[level]] * chance[shorter[level]]

    first_child = 1 + np.searchsorted(parent[1:], np.arange(nodes + 1))
    return Trie(
        token=token.astype(np.int32),
        score=np.log(chance).astype(np.float32),
        backoff=np.log(backoff).astype(np.float32),
        shorter=shorter.astype(np.int32),
        first_child=first_child.astype(np.int32),
    )


def _count_levels(tokens: Ints, advance: Callable[[], object]) -> list[_Counts]:
    """The root, then the distinct n-grams of each length. Nodes are numbered through them all."""
    vocabulary = int(tokens.max()) + 1
    levels = [_Counts(*np.zeros((4, 1), np.int64))]
    node_count = 1
    ends = np.arange(len(tokens))  # the positions at which an n-gram of this length ends
    histories = np.full(len(tokens), ROOT, np.int64)
    node_ending_at = histories.copy()
    for length in range(1, ORDER + 1):
        keys = histories * vocabulary + tokens[ends]
        distinct, which, occurrences = np.unique(keys, return_inverse=True, return_counts=True)
        shorter = np.zeros_like(distinct)
        shorter[which] = node_ending_at[ends]
        levels.append(_Counts(distinct % vocabulary, distinct // vocabulary, shorter, occurrences))
        node_ending_at[ends] = node_count + which
        node_count += len(distinct)

        growing = ends[:-1] if length == 1 else ends[tokens[ends] != BOUNDARY]
        histories, ends = node_ending_at[growing], growing + 1
        advance()
    return levels
