"""Finding the recordings to enrol, and the word that each one holds."""

from pathlib import Path

from decoder.audio.folders import find_recordings
from decoder.audio.manifest import read_manifest
from decoder.errors import ManifestError


def labelled_recordings(source: Path) -> list[tuple[str, Path]]:
    """They come from a manifest, or from a folder with a subfolder for each word."""
    return _in_folder(source) if source.is_dir() else _in_manifest(source)


def _in_manifest(manifest: Path) -> list[tuple[str, Path]]:
    labelled = []
    for entry in read_manifest(manifest):
        if not entry.text or entry.text.isspace():
            raise ManifestError(f'{manifest}: {entry.name} has no word. Give it as "text".')
        labelled.append((entry.text, entry.audio))
    return labelled


def _in_folder(folder: Path) -> list[tuple[str, Path]]:
    labelled = []
    for recording in find_recordings([folder]):
        parts = recording.relative_to(folder).parts
        if len(parts) < 2:
            raise ManifestError(
                f"{recording}: each take must lie in a subfolder that is named after its word, "
                f"such as {folder / 'yes' / '1.wav'}."
            )
        labelled.append((parts[0], recording))
    return labelled
