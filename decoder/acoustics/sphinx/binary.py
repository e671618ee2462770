"""Reading the fields of a binary model file, with every size checked against the file's own."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from decoder.errors import ModelError
from decoder.textfile import read_bytes


def damaged(path: Path, cause: str) -> ModelError:
    """The error for a model file whose content cannot be right."""
    return ModelError(f"{path}: {cause}. The file is damaged or foreign; copy the model again.")


class BinaryFile:
    """A file's content and a position in it. Arrays are views, so no field can cause allocation."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.data = read_bytes(path, ModelError)
        self.position = 0
        self.big_endian = False

    def array(self, dtype: DTypeLike, *shape: int) -> NDArray[Any]:
        item = np.dtype(dtype).newbyteorder(">" if self.big_endian else "<")
        if min(shape) < 0:
            raise damaged(self.path, "a size in it is negative")
        count = math.prod(shape)
        if self.position + count * item.itemsize > len(self.data):
            raise damaged(self.path, "it ends before the data that it announces")
        values = np.frombuffer(self.data, item, count, self.position)
        self.position += values.nbytes
        return values.reshape(shape)

    def integer(self) -> int:
        return int(self.array(np.int32, 1)[0])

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
            raise damaged(self.path, "it ends inside its header")
        text = self.text(stop - self.position)
        self.position += len(end)
        return text
