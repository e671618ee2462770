"""Names for the types of arrays, and two ways to build them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Ints = NDArray[np.int32]
Records = NDArray[Any]  # of a structured type
Record = Any  # one element of such an array; in a kernel, a reference with attributes

IMPOSSIBLE = -np.inf  # as a log score


def ranges(starts: NDArray[Any], lengths: NDArray[Any]) -> NDArray[np.intp]:
    """All the indices of some ranges, one range after the other."""
    lengths = lengths.astype(np.intp)
    offsets = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
    return np.asarray(np.repeat(starts, lengths) + offsets)


def table(dtype: np.dtype[np.void], **columns: Any) -> Records:
    """Records, from a column for each field. A single value stands for a whole column,
    and a field that is not named is zero.
    """
    built = np.zeros(np.broadcast(*columns.values()).size, dtype)
    for name, column in columns.items():
        built[name] = column
    return built
