"""The voice file: recorded takes of words, in an .npz archive without pickles.

It holds samples and no features, so that it outlives any one front end.
"""

import io
import os
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder import limits
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.errors import ModelError
from decoder.support.atomic import write_atomically

FORMAT_VERSION = 1

_Arrays = Mapping[str, NDArray[Any]]


@frozen(eq=False)
class Voice:
    """The words that someone has taught, each by one take or more."""

    takes: tuple[Take, ...] = ()

    @property
    def words(self) -> tuple[str, ...]:
        """Each word once, in the order of enrolment."""
        return tuple(dict.fromkeys(take.word for take in self.takes))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Voice":
        """Read a voice file.

        Raises:
            ModelError: It is missing, damaged, too large or of a newer version.
        """
        try:
            arrays = _read_arrays(Path(path))
            _check_version(arrays)
            return cls(_takes_in(arrays))
        except ModelError as fault:
            raise ModelError(f"{path}: {fault}") from fault.__cause__

    def save(self, path: str | os.PathLike[str]) -> None:
        """Create or replace the file of exactly this name, whole or not at all."""
        recordings = [take.samples for take in self.takes]
        archive = io.BytesIO()
        np.savez_compressed(
            archive,
            voice_version=FORMAT_VERSION,
            sample_rate=SAMPLE_RATE,
            words=np.array([take.word for take in self.takes], dtype=np.str_),
            lengths=np.array([len(samples) for samples in recordings], dtype=np.int64),
            samples=np.concatenate([np.empty(0), *recordings], dtype=np.float32),
        )
        if _is_too_large(archive):
            raise ModelError(f"{path}: the voice would be too large to open. Enrol fewer takes.")
        write_atomically(Path(path), archive.getvalue())


def _is_too_large(file: io.BufferedIOBase) -> bool:
    """The declared sizes can be trusted, since zipfile unpacks no more than is declared."""
    with zipfile.ZipFile(file) as archive:
        return sum(member.file_size for member in archive.infolist()) > limits.MAX_VOICE_BYTES


def _read_arrays(path: Path) -> _Arrays:
    try:
        file = path.open("rb")
    except OSError as cause:
        raise ModelError(f"cannot be read: {cause.strerror}.") from cause
    with file:
        try:
            if not _is_too_large(file):
                file.seek(0)
                with np.load(file, allow_pickle=False) as archive:
                    return {name: np.asarray(archive[name]) for name in archive.files}
        # Between them, zipfile, its codecs and NumPy raise a dozen unrelated types on bad bytes.
        except Exception as cause:
            raise _damaged("it is no readable .npz archive") from cause
    raise ModelError(f"it unpacks to over {limits.MAX_VOICE_BYTES:,} bytes, too much for a voice.")


def _check_version(arrays: _Arrays) -> None:
    version = int(_array(arrays, "voice_version", kind="i", axes=0))
    if version > FORMAT_VERSION:
        raise ModelError(
            f"this voice has the format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade cell-decoder."
        )
    if version < 1:
        raise _damaged(f"there is no format version {version}")


def _takes_in(arrays: _Arrays) -> tuple[Take, ...]:
    words = _array(arrays, "words", kind="U", axes=1)
    lengths = _array(arrays, "lengths", kind="i", axes=1)
    samples = _array(arrays, "samples", kind="f", axes=1)
    if _array(arrays, "sample_rate", kind="i", axes=0) != SAMPLE_RATE:
        raise _damaged(f"its sample rate is not {SAMPLE_RATE} Hz")
    if len(words) != len(lengths) or sum(lengths.tolist()) != len(samples) or np.any(lengths < 1):
        raise _damaged("its words, lengths and samples do not agree")
    code_points = np.frombuffer(words.tobytes(), f"{words.dtype.byteorder}u4")
    if np.any(code_points > sys.maxunicode):
        raise _damaged("a word is not Unicode")
    if np.any(words == ""):
        raise _damaged("a take has no word")
    if not np.all(np.abs(samples) <= 1):
        raise _damaged("its samples are not all between -1 and 1")
    *recordings, _ = np.split(samples.astype(np.float32), lengths.cumsum())
    return tuple(map(Take, words.tolist(), recordings))


def _array(arrays: _Arrays, name: str, kind: str, axes: int) -> NDArray[Any]:
    array = arrays.get(name)
    if array is None or array.dtype.kind != kind or array.ndim != axes:
        raise _damaged(f'the array "{name}" is missing or malformed')
    return array


def _damaged(reason: str) -> ModelError:
    return ModelError(
        f"this is a damaged voice file, or none at all: {reason}. "
        "Restore a copy, or enrol the words into a new file."
    )
