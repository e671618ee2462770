"""The recordings that have been kept in the studio's folder."""

from pathlib import Path

from decoder.audio.manifest import Entry, read_manifest
from decoder.recognition.archive import MANIFEST


def kept_entries(folder: Path) -> list[Entry]:
    manifest = folder / MANIFEST
    is_blank = not manifest.is_file() or not manifest.read_bytes().strip()
    return [] if is_blank else read_manifest(manifest)
