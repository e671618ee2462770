"""How likely a word's segments are together: Shimodaira's equations 5 to 7."""

import numpy as np
from attrs import frozen

from decoder.support.arrays import Floats

UNIFORM_SHARE = 0.02  # of each enrolled label, so that no pair of codes is impossible


@frozen(eq=False)
class LogProbabilities:
    """They are those of the segments of one utterance, given one word."""

    single: Floats  # [i]: log p(u_i)
    pair: Floats  # [i, j]: log p(u_i, u_j); the diagonal has no meaning


class WordModel:
    """The distribution of codes in each segment of a word, and in each pair of segments."""

    def __init__(self, labels: Floats) -> None:
        """`labels` is [take, segment, code], and sums to 1 over the codes."""
        takes, _, codes = labels.shape
        smoothed = (1 - UNIFORM_SHARE) * labels + UNIFORM_SHARE / codes
        self._single = smoothed.mean(axis=0)
        self._pair = np.einsum("tia,tjb->ijab", smoothed, smoothed) / takes

    def observe(self, labels: Floats) -> LogProbabilities:
        """Weigh the probability of each code by an utterance's labels [segment, code]."""
        single = np.einsum("ia,ia->i", self._single, labels)
        pair = np.einsum("ijab,ia,jb->ij", self._pair, labels, labels)
        return LogProbabilities(np.log(single), np.log(pair))


def markov(observed: LogProbabilities) -> float:
    """Equation 5: log p(u_1) + the sum of log p(u_i | u_i-1)."""
    transitions = np.diagonal(observed.pair, offset=1) - observed.single[:-1]
    return float(observed.single[0] + transitions.sum())


def dendroid(observed: LogProbabilities) -> float:
    """Equation 6: as `markov`, along whichever tree of segments makes the utterance likeliest.

    Whatever its root, a tree scores the sum of log p(u_i) plus the pointwise mutual information
    on its edges, so the best is a maximum spanning tree.
    """
    independent = np.add.outer(observed.single, observed.single)
    return float(observed.single.sum()) + _heaviest_tree_weight(observed.pair - independent)


def joint(observed: LogProbabilities) -> float:
    """Equation 7 over all pairs, the paper's best choice: the sum of log p(u_i, u_j)."""
    return float(np.triu(observed.pair, k=1).sum())


def _heaviest_tree_weight(weights: Floats) -> float:
    """Prim's algorithm on a symmetric matrix."""
    outside = list(range(1, len(weights)))
    best_links = weights[0]
    total = 0.0
    while outside:
        node = outside.pop(int(best_links[outside].argmax()))
        total += float(best_links[node])
        best_links = np.maximum(best_links, weights[node])
    return total
