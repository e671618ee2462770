"""Matrix quantisation: a codebook for each segment of a word, and fuzzy labels."""

import numpy as np

from decoder.support.arrays import Floats

CODEBOOK_SIZE = 16  # as in Shimodaira's comparison
FUZZINESS = 1.25  # above 1; the nearer to 1, the more the closest code takes of a label
_MAX_ROUNDS = 20  # of k-means
_TINY_DISTORTION = 1e-12  # stands for zero, so that a segment may equal a code


class SegmentQuantiser:
    """Codebooks that all words share. A pattern is [segment, value], its frames end to end."""

    def __init__(self, patterns: Floats, size: int = CODEBOOK_SIZE) -> None:
        size = min(size, len(patterns))
        by_segment = patterns.swapaxes(0, 1)
        self.codes = np.stack([_k_means(vectors, size) for vectors in by_segment])

    def distortions(self, pattern: Floats) -> Floats:
        """Squared distances [segment, code]."""
        return _squared_distances(pattern, self.codes)


def fuzzy_labels(distortions: Floats) -> Floats:
    """The memberships of fuzzy c-means, which sum to 1 over the last axis."""
    distortions = np.maximum(distortions, _TINY_DISTORTION)
    closeness = distortions.min(axis=-1, keepdims=True) / distortions
    weights = closeness ** (1 / (FUZZINESS - 1))
    labels: Floats = weights / weights.sum(axis=-1, keepdims=True)
    return labels


def _k_means(vectors: Floats, size: int) -> Floats:
    codes = _spread_out(vectors, size)
    assigned = np.full(len(vectors), -1)
    for _ in range(_MAX_ROUNDS):
        nearest = _squared_distances(vectors, codes).argmin(axis=1)
        if np.array_equal(nearest, assigned):
            break
        assigned = nearest
        for code in np.unique(assigned):
            codes[code] = vectors[assigned == code].mean(axis=0)
    return codes


def _spread_out(vectors: Floats, count: int) -> Floats:
    """Each next vector is the farthest from those chosen: a start that needs no random numbers."""
    chosen = [0]
    while len(chosen) < count:
        gaps = _squared_distances(vectors, vectors[chosen]).min(axis=1)
        chosen.append(int(gaps.argmax()))
    return vectors[chosen]


def _squared_distances(vectors: Floats, codes: Floats) -> Floats:
    """[vector, code], from codes that are [code, value] or [vector, code, value]."""
    distances: Floats = np.square(vectors[:, np.newaxis] - codes).sum(axis=-1)
    return distances
