"""Matrix quantisation: a codebook for each segment of a word, and fuzzy labels."""

import numpy as np

from decoder.support.arrays import Floats

CODEBOOK_SIZE = 32  # the larger of Shimodaira's two
FUZZINESS = 1.15  # above 1; the nearer to 1, the more the closest code takes of a label
_ROUNDS = 10  # of k-means, after each split
_SPLIT = 0.1  # deviations by which the halves of a code start apart
_TINY_DISTORTION = 1e-12  # stands for zero, so that a segment may equal a code


class SegmentQuantiser:
    """Codebooks that all words share. A pattern is [segment, value], its frames end to end."""

    def __init__(self, patterns: Floats, size: int = CODEBOOK_SIZE) -> None:
        size = min(size, len(patterns))
        by_segment = patterns.swapaxes(0, 1)
        self.codes = np.stack([_codebook(vectors, size) for vectors in by_segment])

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


def _codebook(vectors: Floats, size: int) -> Floats:
    """It splits the fullest codes, which needs no random numbers and wastes none on outliers."""
    if len(vectors) == size:
        return vectors
    codes: Floats = vectors.mean(axis=0, keepdims=True)
    while len(codes) < size:
        nearest = _squared_distances(vectors, codes).argmin(axis=1)
        counts = np.bincount(nearest)
        most = min(max(np.count_nonzero(counts) // 2, 1), size - len(codes))
        fullest = np.argsort(-counts, kind="stable")[:most]
        steps = _SPLIT * np.stack([vectors[nearest == code].std(axis=0) for code in fullest])
        halves = codes[fullest] + steps
        codes[fullest] -= steps
        codes = _k_means(vectors, np.concatenate([codes, halves]))
    return codes


def _k_means(vectors: Floats, codes: Floats) -> Floats:
    for _ in range(_ROUNDS):
        nearest = _squared_distances(vectors, codes).argmin(axis=1)
        for code in np.unique(nearest):
            codes[code] = vectors[nearest == code].mean(axis=0)
    return codes


def _squared_distances(vectors: Floats, codes: Floats) -> Floats:
    """[vector, code], from codes that are [code, value] or [vector, code, value]."""
    distances: Floats = np.square(vectors[:, np.newaxis] - codes).sum(axis=-1)
    return distances
