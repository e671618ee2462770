"""A setting of the C library's allocator, for a server that makes and drops many decoders."""

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # as glibc numbers its settings
_LARGE_BYTES = 1 << 18  # the least array of a search; a lower bound would slow the networks
_SPARE_BYTES = 16 << 20  # that stay with the process, so that they need not be asked for again


def map_large_arrays() -> None:
    """Give each large array pages of its own, which cost nothing until they are used.

    A search counts on that. Once such an array has been freed, glibc would take the next from its
    heap, where clearing it uses every page, and freeing it seldom gives them back.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_MMAP_THRESHOLD, _LARGE_BYTES)
        mallopt(_TRIM_THRESHOLD, _SPARE_BYTES)
