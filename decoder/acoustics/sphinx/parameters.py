"""Reading the numbers of a model: Gaussians, mixture weights, transitions and the LDA matrix."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.binary import BinaryFile, damaged
from decoder.support.arrays import Floats
from decoder.support.compiled import kernel

WEIGHT_FLOOR = 1e-7
TRANSITION_FLOOR = 1e-4

_BYTE_ORDER_MARK = 0x11223344
_LARGEST_VALUE = 1e15  # far above any count, and its square still fits float32
_NATS_PER_STEP = 1024 * math.log(1.0001)  # of a quantised weight
_LONGEST_TITLE = 999  # bytes in the first string of a sendump, which shows the byte order


class _ArrayFile(BinaryFile):
    """The "s3" container: a text header, sizes, one array of floats and perhaps a checksum."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        if not self.data.startswith(b"s3\n"):
            raise damaged(path, 'it does not begin with the line "s3"')
        self._has_checksum = "chksum0" in self.text_until(b"endhdr\n").split()
        mark = self.array(np.uint32, 1)
        self.big_endian = bool(mark[0] != _BYTE_ORDER_MARK)
        if self.big_endian and mark.byteswap()[0] != _BYTE_ORDER_MARK:
            raise damaged(path, "its byte order mark is missing")
        self._body_start = self.position

    def floats(self, *shape: int) -> Floats:
        """The array that ends the file."""
        if self.integer() != math.prod(shape):
            raise damaged(self.path, "its sizes contradict each other")
        values = self.array(np.float32, *shape).astype(np.float32)
        if self._has_checksum:
            self._verify_checksum()
        if not np.all(np.abs(values) < _LARGEST_VALUE):
            raise damaged(self.path, "it holds numbers that are huge or not finite")
        return values

    def counts(self, *shape: int) -> Floats:
        values = self.floats(*shape)
        if values.min() < 0:
            raise damaged(self.path, "it holds negative counts")
        return values

    def _verify_checksum(self) -> None:
        word_count = (self.position - self._body_start) // 4
        self.position = self._body_start
        words = self.array(np.uint32, word_count + 1).astype(np.uint32)
        if _checksum(words[:-1]) != words[-1]:
            raise damaged(self.path, "its checksum is wrong")


@kernel
def _checksum(words: NDArray[np.uint32]) -> int:
    total = 0
    for word in words:
        rotated = (total << 20) | (total >> 12)
        total = (rotated + word) & 0xFFFFFFFF
    return total


def read_gaussians(path: Path) -> list[Floats]:
    """Means or variances: for each stream, [codebook, Gaussian, value]."""
    file = _ArrayFile(path)
    codebooks, streams, gaussians = file.sizes(3)
    widths = file.sizes(streams)
    values = file.floats(codebooks, gaussians * sum(widths))
    parts = np.split(values, gaussians * np.cumsum(widths)[:-1], axis=1)
    return [part.reshape(codebooks, gaussians, -1) for part in parts]


def read_transitions(path: Path) -> Floats:
    """Log probabilities [matrix, from, to], where the last `to` is the exit."""
    file = _ArrayFile(path)
    matrices, rows, columns = file.sizes(3)
    counts = file.counts(matrices, rows, columns)
    if columns != rows + 1 or not counts.any(axis=2).all():
        raise damaged(path, "it does not hold transition matrices")
    floored = np.where(counts > 0, np.maximum(_normalise(counts), TRANSITION_FLOOR), 0)
    with np.errstate(divide="ignore"):
        return np.log(_normalise(floored))


def read_transform(path: Path) -> Floats:
    """The LDA matrix [output, input]."""
    file = _ArrayFile(path)
    matrix: Floats = file.floats(*file.sizes(3))[0]
    return matrix


def read_weights(path: Path) -> Floats:
    """The weights [stream, Gaussian, senone] of a `mixture_weights` file."""
    file = _ArrayFile(path)
    counts = file.counts(*file.sizes(3))
    return _normalise(np.maximum(_normalise(counts), WEIGHT_FLOOR)).transpose(1, 2, 0)


def _normalise(counts: Floats) -> Floats:
    totals = counts.sum(axis=-1, keepdims=True)
    shares: Floats = counts / np.maximum(totals, np.finfo(np.float32).tiny)
    return shares


def read_quantised_weights(path: Path, streams: int, gaussians: int, senones: int) -> Floats:
    """The weights [stream, Gaussian, senone] of a `sendump`, which may leave its sizes unsaid."""
    file = BinaryFile(path)
    settings = _read_sendump_header(file)
    streams = settings.get("feature_count", streams)
    gaussians = settings.get("mixture_count", gaussians)
    senones = settings.get("model_count", senones)
    clusters, bits = settings.get("cluster_count", 0), settings.get("cluster_bits", 8)
    weight_of_step = np.exp(-_NATS_PER_STEP * np.arange(256)).astype(np.float32)

    if clusters == 0 and bits == 8:
        rows, columns = file.sizes(2)
        weights = weight_of_step[file.array(np.uint8, streams, rows, columns)]
    elif clusters in (15, 16) and bits == 4:
        weight_of_nibble = weight_of_step[file.array(np.uint8, 16)]
        pairs = file.array(np.uint8, streams, gaussians, (senones + 1) // 2)
        nibbles = np.stack([pairs & 15, pairs >> 4], axis=-1)
        weights = weight_of_nibble[nibbles.reshape(streams, gaussians, -1)]
    else:
        raise damaged(path, f"{clusters} clusters of {bits} bits is not a known layout")
    return np.asarray(weights[:, :, :senones], np.float32)


def _read_sendump_header(file: BinaryFile) -> dict[str, int]:
    file.big_endian = not 0 < int.from_bytes(file.data[:4], "little") <= _LONGEST_TITLE
    settings = {}
    while length := file.integer():
        name, _, number = file.text(length).rstrip("\0").partition(" ")
        if number.isdecimal() and len(number) < 10:
            settings[name] = int(number)
    if 0 in (settings.get(name) for name in ("feature_count", "mixture_count", "model_count")):
        raise damaged(file.path, "a size in it is not positive")
    return settings
