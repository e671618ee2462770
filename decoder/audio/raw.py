"""From raw bytes to samples. Formats have the names that libsndfile gives to its subtypes."""

import functools
import io
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from decoder.audio import headers
from decoder.audio.encodings import SAMPLE_BYTES, Encoding

_NUMPY_TYPES = {"PCM_U8": "u1", "PCM_16": "<i2", "PCM_32": "<i4", "FLOAT": "<f4", "DOUBLE": "<f8"}


def is_raw(head: bytes, encoding: Encoding) -> bool:
    """Whether these first bytes are samples, and not the header of a file."""
    # Quiet telephone audio is full of the byte with which the frames of MP3 and AAC begin.
    return not (headers.has_mark(head) if encoding.is_telephone else headers.has_header(head))


def from_bytes(data: bytes | bytearray, subtype: str) -> NDArray[Any]:
    """The samples are little-endian, and any part of one at the end is left out."""
    width = SAMPLE_BYTES[subtype]
    count = len(data) // width
    if subtype in _NUMPY_TYPES:
        return np.frombuffer(data, _NUMPY_TYPES[subtype], count)
    codes = np.frombuffer(data, np.uint8, count * width)
    if width == 1:
        return _table(subtype)[codes]
    return np.pad(codes.reshape(count, width), ((0, 0), (4 - width, 0))).view("<i4").ravel()


def whole_frames(data: bytes, subtype: str, channels: int = 1) -> tuple[NDArray[Any], bytes]:
    """The samples as [frame, channel], and the bytes of a frame that has only begun."""
    whole = len(data) - len(data) % (SAMPLE_BYTES[subtype] * channels)
    return from_bytes(data[:whole], subtype).reshape(-1, channels), data[whole:]


def expanded(array: NDArray[Any], encoding: Encoding) -> NDArray[Any]:
    """An array of bytes holds the codes of a telephone encoding. Any other holds samples."""
    has_codes = encoding.is_telephone and array.dtype == np.uint8
    return _table(encoding.subtype)[array] if has_codes else array


@functools.cache
def _table(subtype: str) -> NDArray[np.int16]:
    codes = io.BytesIO(bytes(range(256)))
    layout = {"format": "RAW", "subtype": subtype, "channels": 1, "samplerate": 1}
    return np.asarray(soundfile.read(codes, dtype="int16", **layout)[0])
