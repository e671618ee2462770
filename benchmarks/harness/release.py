"""An earlier commit of the project, to time beside the working tree."""

import contextlib
import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness.whole_process import ROOT


@contextlib.contextmanager
def tree_of(revision: str) -> Iterator[Path]:
    """A Python that starts in this folder imports that commit's `decoder`."""
    archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield Path(folder)
