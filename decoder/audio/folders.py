"""Finding the recordings in folders."""

from collections.abc import Iterable
from pathlib import Path

AUDIO_SUFFIXES = frozenset(
    {".aif", ".aifc", ".aiff", ".au", ".caf", ".flac", ".mp3", ".oga", ".ogg", ".opus", ".sph"}
    | {".w64", ".wav", ".wave"}
    | {".3ga", ".3gp", ".aac", ".amr", ".m4a", ".mka", ".mp4", ".weba", ".webm", ".wma"}
)


def find_recordings(paths: Iterable[Path]) -> list[Path]:
    """`paths`, with each folder replaced by the recordings in and below it, sorted by name.

    A folder without recordings stays in the list, so that it gets an error of its own.
    """
    recordings = []
    for path in paths:
        recordings.extend(_recordings_below(path) or [path])
    return recordings


def _recordings_below(path: Path) -> list[Path]:
    try:
        found = [file for file in path.rglob("*") if _is_recording(file.relative_to(path))]
        return sorted(file for file in found if not file.is_dir())
    except OSError:
        return []  # decoding the path will report the reason


def _is_recording(path: Path) -> bool:
    # Hidden files include the ._name.wav that macOS leaves beside each real recording.
    hidden = any(part.startswith(".") for part in path.parts)
    return not hidden and path.suffix.lower() in AUDIO_SUFFIXES
