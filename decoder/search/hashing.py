"""Open-addressing hash tables from 64-bit keys to indices.

A key is a hash of several numbers and stands in for them: among the million keys that a table
may hold at most, two collide with a probability below 1e-7.
"""

import numpy as np

from decoder.search.records import NONE
from decoder.support.arrays import Record, Records
from decoder.support.compiled import inline, kernel

Key = np.uint64


@inline
def mix(key: Key | int, number: Key | int) -> Key:
    """The key that stands for `key` followed by `number`."""
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(number) + np.uint64(1)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return mixed ^ (mixed >> np.uint64(32))


@inline
def clear(slots: Records, keys: int) -> int:
    """Empty just enough slots for so many keys, so that they stay in cache. Returns how many."""
    size = 16
    while size < 2 * keys:
        size *= 2
    for index in range(size):
        slots[index].value = NONE
    return size


@inline
def find(slots: Records, size: int, key: Key) -> Record:
    """The slot that holds `key`, or the one where it belongs, whose value is NONE."""
    mask = np.uint64(size - 1)
    index = key & mask
    while slots[index].value != NONE and slots[index].key != key:
        index = (index + np.uint64(1)) & mask
    return slots[index]


@inline
def put(slot: Record, key: Key, value: int) -> None:
    slot.key = key
    slot.value = value


@kernel
def index_steps(slots: Records, first: int, states_and_words: Records) -> None:
    """Enter steps into their table, numbered from `first` on."""
    for offset in range(len(states_and_words)):
        key = mix(states_and_words[offset, 0], states_and_words[offset, 1])
        put(find(slots, len(slots), key), key, first + offset)
