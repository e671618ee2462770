"""Users' files of arrays: .npz archives with a version, and without pickles."""

import io
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.errors import ModelError
from decoder.support.atomic import write_atomically

Arrays = Mapping[str, NDArray[Any]]


@frozen(kw_only=True)
class ArchiveFormat:
    """Its errors leave it to the caller to name the file."""

    noun: str  # the array of the version is named after it
    version: int
    max_bytes: int  # unpacked
    remedy: str  # for a damaged file

    def read(self, path: Path) -> Arrays:
        arrays = self._unpack(path)
        version = int(self.array(arrays, f"{self.noun}_version", kind="i", axes=0))
        if version > self.version:
            raise ModelError(
                f"this {self.noun} has the format version {version}, and this release reads up to "
                f"{self.version}. Upgrade cell-decoder."
            )
        if version < 1:
            raise self.damaged(f"there is no format version {version}")
        return arrays

    def write(self, path: Path, arrays: Mapping[str, Any]) -> None:
        """Create or replace the file of exactly this name, whole or not at all."""
        archive = io.BytesIO()
        np.savez_compressed(archive, **{f"{self.noun}_version": self.version, **arrays})
        if self._is_too_large(archive):
            raise ModelError(f"{path}: the {self.noun} would be too large to open. Record less.")
        write_atomically(path, archive.getvalue())

    def array(self, arrays: Arrays, name: str, kind: str, axes: int) -> NDArray[Any]:
        array = arrays.get(name)
        if array is None or array.dtype.kind != kind or array.ndim != axes:
            raise self.damaged(f'the array "{name}" is missing or malformed')
        if kind == "U":
            code_points = np.frombuffer(array.tobytes(), f"{array.dtype.byteorder}u4")
            if np.any(code_points > sys.maxunicode):
                raise self.damaged(f'the array "{name}" is not Unicode')
        return array

    def damaged(self, reason: str) -> ModelError:
        return ModelError(
            f"this is a damaged {self.noun} file, or none at all: {reason}. "
            f"Restore a copy, or {self.remedy}."
        )

    def _unpack(self, path: Path) -> Arrays:
        try:
            file = path.open("rb")
        except OSError as cause:
            raise ModelError(f"cannot be read: {cause.strerror}.") from cause
        with file:
            try:
                if not self._is_too_large(file):
                    file.seek(0)
                    with np.load(file, allow_pickle=False) as archive:
                        return {name: np.asarray(archive[name]) for name in archive.files}
            # Between them, zipfile, its codecs and NumPy raise a dozen unrelated types.
            except Exception as cause:
                raise self.damaged("it is no readable .npz archive") from cause
        raise ModelError(
            f"it unpacks to over {self.max_bytes:,} bytes, too much for a {self.noun}."
        )

    def _is_too_large(self, file: io.BufferedIOBase) -> bool:
        """The declared sizes can be trusted, since zipfile unpacks no more than is declared."""
        with zipfile.ZipFile(file) as archive:
            return sum(member.file_size for member in archive.infolist()) > self.max_bytes
