"""The likeliest sequence of tokens under an n-gram, where each position allows a range of them."""

import numpy as np
from numpy.typing import NDArray

from decoder.lexicon.guessing.ngram import ROOT, START, Trie
from decoder.support.arrays import Ints
from decoder.support.compiled import inline, kernel

Paths = NDArray[np.void]

_WIDTH = 16  # paths kept at each position
_MARGIN = 10.0  # nats; a path further behind the best is dropped
_PATH = np.dtype([("score", np.float64), ("node", np.int32), ("previous", np.int32)])


def best_tokens(trie: Trie, ranges: Ints) -> list[int]:
    """`ranges[position]` holds the first token that is allowed there, and one past the last."""
    paths = np.zeros((len(ranges) + 1, _WIDTH), _PATH)
    paths["score"][0, 1:] = paths["score"][1:] = -np.inf
    paths["node"][0, 0] = START
    tokens = np.zeros(len(ranges), np.int32)
    _search(trie, ranges, paths, np.zeros(ranges.max(), np.bool_), tokens)
    return [int(token) for token in tokens]


@inline
def _find_child(trie: Trie, node: int, token: int) -> int:
    """The first child of `node` whose token is no less than `token`."""
    low, high = trie.first_child[node], trie.first_child[node + 1]
    while low < high:
        middle = (low + high) // 2
        if trie.token[middle] < token:
            low = middle + 1
        else:
            high = middle
    return int(low)


@inline
def _best_slot(paths: Paths) -> int:
    best = 0
    for slot in range(len(paths)):
        if paths[slot]["score"] > paths[best]["score"]:
            best = slot
    return best


@inline
def _offer(paths: Paths, score: float, node: int, previous: int) -> None:
    """A new path competes with the one that has the same history, or else with the worst."""
    rival = 0
    for slot in range(len(paths)):
        if paths[slot]["node"] == node:
            rival = slot
            break
        if paths[slot]["score"] < paths[rival]["score"]:
            rival = slot
    if score > paths[rival]["score"]:
        paths[rival]["score"] = score
        paths[rival]["node"] = node
        paths[rival]["previous"] = previous


@inline
def _extend(
    trie: Trie, paths: Paths, slot: int, allowed: Ints, seen: NDArray[np.bool_], extended: Paths
) -> None:
    """Follow one path by each allowed token, scored by the longest history that has seen it."""
    for token in range(allowed[0], allowed[1]):
        seen[token] = False
    score, node = paths[slot]["score"], paths[slot]["node"]
    least = extended[_best_slot(extended)]["score"] - _MARGIN
    while score > least:
        for child in range(_find_child(trie, node, allowed[0]), trie.first_child[node + 1]):
            token = trie.token[child]
            if token >= allowed[1]:
                break
            if not seen[token] and score + trie.score[child] > least:
                _offer(extended, score + trie.score[child], child, slot)
            seen[token] = True
        if node == ROOT:
            break
        score += trie.backoff[node]
        node = trie.shorter[node]


@kernel
def _search(trie: Trie, ranges: Ints, paths: Paths, seen: NDArray[np.bool_], tokens: Ints) -> None:
    for position in range(len(ranges)):
        for slot in range(_WIDTH):
            _extend(trie, paths[position], slot, ranges[position], seen, paths[position + 1])
    slot = _best_slot(paths[len(ranges)])
    for position in range(len(ranges), 0, -1):
        tokens[position - 1] = trie.token[paths[position, slot]["node"]]
        slot = paths[position, slot]["previous"]
