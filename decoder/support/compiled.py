"""The two decorators that turn plain loops into machine code, and the cache behind them.

Kernels never allocate: the caller hands them every array. That lets numba leave out reference
counting, which would otherwise cost more than the small functions themselves.
"""

import contextlib
import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from decoder.support.fingerprint import fingerprint
from decoder.support.notices import announce_wait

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
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:  # no folder is writable
        compiled._cache = _NoCache()
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compile a function that only kernels call, as a part of each caller."""
    options = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(pipeline_class=_PartCompiler, **options)(function))


class _Part(JITCodeLibrary):  # type: ignore[misc]
    """The code of a function that only ever runs as a copy inside a kernel.

    numba would optimise it, and again in each caller at every level of nesting. Once, in the
    kernel, is enough. If numba renames this step, compiling merely gets slower.
    """

    def _optimize_final_module(self) -> None:
        pass


class _PartCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, _library: Any, *arguments: Any) -> None:
        library = _Part(target.codegen(), "part")
        library.enable_object_caching()
        super().__init__(typing, target, library, *arguments)


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, made to notice changes in other files and to outlive damage."""

    @functools.cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self._py_func, kernel)  # the latter stands for the options in this file

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        key = super()._index_key(signature, codegen)
        return (*key, self._fingerprint, numba.config.BOUNDSCHECK)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # The public method would first import all that numba can compile, which is slow.
            found = self._load_overload(signature, context)
        except Exception:  # a damaged entry can fail in any way
            found = None
            with contextlib.suppress(OSError):
                self.flush()
        if found is None:
            announce_wait("Compiling kernels.")
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _warn_that_nothing_is_cached()


@functools.cache
def _warn_that_nothing_is_cached() -> None:
    logging.getLogger("decoder").warning(
        "Compiling kernels. Nothing can be cached, because neither the installed package nor the "
        "home folder can be written, so every run waits for this. "
        "Set NUMBA_CACHE_DIR and DECODER_CACHE_DIR to a folder that can."
    )
