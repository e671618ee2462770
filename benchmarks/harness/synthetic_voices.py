"""Recordings in synthetic voices, which are kept for the next run. It needs piper-tts."""

import hashlib
from pathlib import Path

import soundfile

from examples.synthesis import VOICES, synthesise
from testbed.corpora import SAMPLE_RATE

__all__ = ["VOICES", "recording_of"]

_FOLDER = Path(__file__).resolve().parents[2] / "build" / "synthetic"


def recording_of(text: str, voice: str) -> Path:
    path = _FOLDER / f"{voice}-{hashlib.sha256(text.encode()).hexdigest()[:16]}.flac"
    if not path.is_file():
        _FOLDER.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, synthesise(text, voice), SAMPLE_RATE)
    return path
