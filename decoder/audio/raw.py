"""From raw bytes to samples."""

import functools
import io
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from decoder.audio import headers
from decoder.audio.encodings import Encoding


def is_raw(head: bytes, encoding: Encoding) -> bool:
    """Whether these first bytes are samples, and not the header of a file."""
    # Quiet telephone audio is full of the byte with which the frames of MP3 and AAC begin.
    return not (headers.has_mark(head) if encoding.is_telephone else headers.has_header(head))


def from_bytes(data: bytes | bytearray, encoding: Encoding) -> NDArray[Any]:
    """Any part of a sample at the end is left out."""
    count = len(data) // encoding.sample_bytes
    return expanded(np.frombuffer(data, encoding.dtype, count), encoding)


def expanded(array: NDArray[Any], encoding: Encoding) -> NDArray[Any]:
    """An array of bytes holds the codes of a telephone encoding. Any other holds samples."""
    return _table(encoding)[array] if encoding.is_telephone and array.dtype == np.uint8 else array


@functools.cache
def _table(encoding: Encoding) -> NDArray[np.int16]:
    codes = io.BytesIO(bytes(range(256)))
    layout = {"format": "RAW", "subtype": encoding.subtype, "channels": 1, "samplerate": 1}
    return np.asarray(soundfile.read(codes, dtype="int16", **layout)[0])
