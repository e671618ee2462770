"""Large arrays that take memory only as they are used, and give it back when they are dropped."""

import mmap
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


def paged_zeros(shape: int | tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """As `np.zeros`, but always on fresh pages from the system.

    Once a large array has been freed, glibc takes the next from its heap, where clearing it uses
    every page. A server that makes and drops many decoders would then grow by hundreds of MB.
    """
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    pages = mmap.mmap(-1, max(size, 1), access=mmap.ACCESS_COPY)  # a forked process gets a copy
    return np.ndarray(shape, dtype, pages)
