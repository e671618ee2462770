"""Reading the fields of a binary model file, with every size checked against the file's own."""

import math
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from decoder.errors import ModelError
from decoder.support.text import read_bytes


def damaged(path: Path, cause: str) -> ModelError:
    """The error for a model file whose content cannot be right."""
    return ModelError(f"{path}: {cause}. The file is damaged or foreign; copy the model again.")


class BinaryFile:
    """A file's content and a position in it. Arrays are views, so no field can cause allocation."""

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        self.path = path
        self.data = read_bytes(path, ModelError) if data is None else data
        self.position = 0
        self.big_endian = False

    def array(self, dtype: DTypeLike, *shape: int) -> NDArray[Any]:
        item = np.dtype(dtype).newbyteorder(">" if self.big_endian else "<")
        if min(shape) < 0:
            raise damaged(self.path, "a size in it is negative")
        count = math.prod(shape)
        start = self._advance(count * item.itemsize)
        return np.frombuffer(self.data, item, count, start).reshape(shape)

    def fields(self, layout: str) -> tuple[Any, ...]:
        """The next values, by a format of `struct` without its byte order."""
        layout = (">" if self.big_endian else "<") + layout
        return struct.unpack_from(layout, self.data, self._advance(struct.calcsize(layout)))

    def integer(self) -> int:
        return int(self.fields("i")[0])

    def sizes(self, count: int) -> list[int]:
        """The next integers, which must all be positive."""
        sizes: list[int] = self.array(np.int32, count).tolist()
        if min(sizes) <= 0:
            raise damaged(self.path, "a size in it is not positive")
        return sizes

    def text(self, length: int) -> str:
        return self.array(np.uint8, length).tobytes().decode(errors="replace")

    def text_until(self, end: bytes) -> str:
        """The text up to the next `end`, which is passed over."""
        stop = self.data.find(end, self.position)
        if stop < 0:
            raise damaged(self.path, "it ends inside its header or a name")
        text = self.data[self.position : stop].decode(errors="replace")
        self.position = stop + len(end)
        return text

    def _advance(self, size: int) -> int:
        """Pass over so many bytes, and return where they start."""
        if self.position + size > len(self.data):
            raise damaged(self.path, "it ends before the data that it announces")
        self.position += size
        return self.position - size
