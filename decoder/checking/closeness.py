"""Which of many pronunciations sound close to one another."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import Doubles

Pairs = NDArray[np.intp]  # [pair, 2]: places in a list of pronunciations

_EXTRA_PHONE = 0.4  # the distance of a phone from none at all
_FEW = 250  # pronunciations, of which every pair is measured
_NEIGHBOURS = 3  # among more, each is measured against the ones with the fewest other phones
_ROWS = 1_000  # compared at once, to bound the memory
_MOST_COMPARED = 12_000  # a longer list is cut into parts that begin alike


def candidate_pairs(sounds: Sequence[Pronunciation]) -> Pairs:
    if len(sounds) <= _FEW:
        return np.transpose(np.triu_indices(len(sounds), 1))
    order = np.array(sorted(range(len(sounds)), key=sounds.__getitem__))
    parts = np.array_split(order, -(-len(order) // _MOST_COMPARED))
    pairs = [part[each] for part in parts for each in _neighbours([sounds[at] for at in part])]
    return np.unique(np.sort(np.concatenate(pairs), axis=1), axis=0)


def distances_of(sounds: Sequence[Pronunciation], pairs: Pairs, phones: Doubles) -> Doubles:
    """A pair's distance is the cheapest way to turn one into the other, phone by phone."""
    lengths = np.array([len(each) for each in sounds])[pairs]
    width = int(lengths.max(initial=0))
    padded = np.array([[*each, *[0] * width][:width] for each in sounds], np.intp)
    ones, others = padded[pairs[:, 0]].T, padded[pairs[:, 1]].T
    row = np.outer(np.arange(width + 1), np.full(len(pairs), _EXTRA_PHONE))
    totals = np.zeros(len(pairs))
    for done, phone in enumerate(ones, start=1):
        above, row = row, row + _EXTRA_PHONE
        for place, other in enumerate(others, start=1):
            swapped = above[place - 1] + phones[phone, other]
            row[place] = np.minimum.reduce([row[place], row[place - 1] + _EXTRA_PHONE, swapped])
        ending = np.flatnonzero(lengths[:, 0] == done)
        totals[ending] = row[lengths[ending, 1], ending]
    return totals


def _neighbours(sounds: Sequence[Pronunciation]) -> Iterator[Pairs]:
    texts = ["".join(map(chr, each)) for each in sounds]
    for first in range(0, len(texts), _ROWS):
        edits = cdist(
            texts[first : first + _ROWS], texts, scorer=Levenshtein.distance, dtype=np.uint8
        )
        rows = np.arange(len(edits))
        edits[rows, first + rows] = 255  # itself
        for _ in range(_NEIGHBOURS):
            nearest = edits.argmin(axis=1)
            edits[rows, nearest] = 255
            yield np.column_stack([first + rows, nearest])
