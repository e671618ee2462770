"""The two decorators that turn plain loops into machine code, and the cache behind them.

Kernels never allocate: the caller hands them every array. That lets numba leave out reference
counting, which would otherwise cost more than the small functions themselves.
"""

import contextlib
import functools
import hashlib
import inspect
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Infinities mean "impossible" in the search, so the flag that rules them out is not set.
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "nsz", "arcp", "nnan"},
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):  # no folder is writable: compile in every process
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compile a function that only kernels call, as a part of each caller."""
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    return cast(Function, compiled)


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, made to notice changes in neighbouring files and to outlive damage."""

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        folder = Path(inspect.getfile(self._py_func)).parent
        key = super()._index_key(signature, codegen)
        return (*key, _digest_of_kernels(folder), numba.config.BOUNDSCHECK)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # a damaged entry can fail in any way
            found = None
            with contextlib.suppress(OSError):
                self.flush()
        if found is None:
            _announce_compiling()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


@functools.cache
def _digest_of_kernels(folder: Path) -> str:
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for path in sorted(folder.glob("*.py")):
        source = path.read_bytes()
        if b"decoder.compiled" in source or b"numba" in source:
            digest.update(source)
    return digest.hexdigest()


@functools.cache
def _announce_compiling() -> None:
    logging.getLogger("decoder").info("Compiling kernels. Only the first run waits for this.")
