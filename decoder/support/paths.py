"""How callers name a file."""

import os
from pathlib import Path

FilePath = str | os.PathLike[str]


def is_file(path: Path) -> bool:
    """False too for a name that no file can have, such as a very long one."""
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def files_in(folder: Path) -> list[Path]:
    """Empty if there is no such folder, or can be none."""
    try:
        return sorted(folder.iterdir())
    except (OSError, ValueError):
        return []
