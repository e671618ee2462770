"""Where the project's own data folders are, and the files that `builtin:` names."""

import importlib.util
from pathlib import Path

from decoder.errors import DecoderError

BUILTIN = "builtin:"

_PACKAGE = Path(__file__).resolve().parents[1]
_EXAMPLE_FILES = ("examples/audio/*", "examples/*.json", "grammars/*.dict")


def data_folder(name: str) -> Path:
    """A wheel holds the folder inside the package; a checkout has it beside the package."""
    shipped = _PACKAGE / "data"
    return (shipped if shipped.is_dir() else _PACKAGE.parent) / name


def builtin_name(path: Path) -> str | None:
    """What follows `builtin:`, unless there really is such a file."""
    name = path.as_posix()
    return name.removeprefix(BUILTIN) if name.startswith(BUILTIN) and not path.exists() else None


def located(path: Path, error: type[DecoderError]) -> Path:
    """The path itself, or that of the shipped recording or other example that it names."""
    name = builtin_name(path)
    if name is None:
        return path
    files = {file.name: file for each in _EXAMPLE_FILES for file in data_folder("").glob(each)}
    if name not in files:
        raise error(f"{path}: no such file is shipped. Choose from: {', '.join(sorted(files))}.")
    return files[name]


def package_folder(package: str) -> Path:
    """Where another package is installed, for the files that it ships. Its code is never run.

    Raises:
        ModuleNotFoundError: It is not installed.
    """
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {package!r}")
    return Path(spec.origin).parent
