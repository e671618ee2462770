"""A `decoder studio` process."""

import contextlib
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# Its rules are few, but building it spells out a million phrases for each of them.
SLOW_GRAMMAR = "\n".join(
    [f"start: {' '.join(f'CODE{n}' for n in range(30))}"]
    + [f'CODE{n}: "code{n}" /[0-9]{{6}}/' for n in range(30)]
)


class Studio(NamedTuple):
    address: str
    folder: Path  # in which it runs
    process: subprocess.Popen[str]


@contextlib.contextmanager
def running_studio(folder: Path, *arguments: object) -> Iterator[Studio]:
    """It must end cleanly at SIGTERM."""
    command = [sys.executable, "-m", "decoder", "studio", "--no-browser", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, text=True, **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert address, process.stderr.read()
            yield Studio(address, folder, process)
        finally:
            process.terminate()
        _, log = process.communicate(timeout=60)  # which also waits for its workers
        assert (process.returncode, "Traceback" in log) == (0, False), log
