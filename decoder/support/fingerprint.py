"""A digest of all that numba compiles into a kernel, so that stale machine code is never used.

numba itself notices only a change to the file that defines the kernel. But it inlines the
functions that the kernel calls, and freezes the constants that any of them read.
"""

import enum
import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# A new version of any of these empties numba's cache anyway.
_LIBRARIES = {*sys.stdlib_module_names, "llvmlite", "numba", "numpy"}
_CONSTANTS = (int, float, complex, str, bytes, np.generic, np.dtype, enum.Enum)


def fingerprint(*functions: Callable[..., Any]) -> str:
    """It changes with the source of anything that the functions call, and any value they read."""
    ingredients = _Ingredients()
    for function in functions:
        ingredients.add(function, names=())
    digest = hashlib.sha256("\n".join(ingredients.values).encode())
    for path in ingredients.files:
        digest.update(Path(path).read_bytes())
    return digest.hexdigest()


class _Ingredients:
    def __init__(self) -> None:
        self.values: list[str] = []
        self.files: dict[str, None] = {}  # a set in the order of meeting them
        self._functions: set[FunctionType] = set()

    def add(self, value: Any, names: tuple[str, ...]) -> None:
        """`names` are those that the reader of `value` uses, which may be its attributes."""
        if isinstance(value, ModuleType):
            if not _is_library(value.__name__):
                self._add_named(vars(value), names)
        elif isinstance(value, _CONSTANTS):
            self.values.append(repr(value))
        elif isinstance(value, np.ndarray):
            self.values.append(f"{value.dtype} {value.shape} {value.tobytes().hex()}")
        elif isinstance(value, tuple | enum.EnumType):
            for member in value:
                self.add(member, names)
        elif isinstance(function := inspect.unwrap(value), FunctionType):  # under numba's wrappers
            self._add_function(function)

    def _add_function(self, function: FunctionType) -> None:
        if function in self._functions or _is_library(function.__module__):
            return
        self._functions.add(function)
        self.files[function.__code__.co_filename] = None
        names = tuple(_names_in(function.__code__))
        self._add_named(function.__globals__, names)
        self.add(function.__defaults__, names)
        self.add(tuple(cell.cell_contents for cell in function.__closure__ or ()), names)

    def _add_named(self, namespace: dict[str, Any], names: tuple[str, ...]) -> None:
        for name in names:
            if name in namespace:
                # Without the name itself, so that modules which import each other end the walk.
                self.add(namespace[name], tuple(other for other in names if other != name))


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES
