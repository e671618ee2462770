"""The voice file: recorded takes of words, in an .npz archive without pickles.

It holds samples and no features, so that it outlives any one front end.
"""

import os
from pathlib import Path

import numpy as np
from attrs import frozen

from decoder import limits
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.errors import ModelError
from decoder.support.archives import ArchiveFormat, Arrays

FORMAT_VERSION = 1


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
            return cls(_takes_in(_format().read(Path(path))))
        except ModelError as fault:
            raise ModelError(f"{path}: {fault}") from fault.__cause__

    def save(self, path: str | os.PathLike[str]) -> None:
        """Create or replace the file of exactly this name, whole or not at all."""
        recordings = [take.samples for take in self.takes]
        arrays = {
            "sample_rate": SAMPLE_RATE,
            "words": np.array([take.word for take in self.takes], dtype=np.str_),
            "lengths": np.array([len(samples) for samples in recordings], dtype=np.int64),
            "samples": np.concatenate([np.empty(0), *recordings], dtype=np.float32),
        }
        _format().write(Path(path), arrays)


def _format() -> ArchiveFormat:
    return ArchiveFormat(
        noun="voice",
        version=FORMAT_VERSION,
        max_bytes=limits.MAX_VOICE_BYTES,
        remedy="enrol the words into a new file",
    )


def _takes_in(arrays: Arrays) -> tuple[Take, ...]:
    voice = _format()
    words = voice.array(arrays, "words", kind="U", axes=1)
    lengths = voice.array(arrays, "lengths", kind="i", axes=1)
    samples = voice.array(arrays, "samples", kind="f", axes=1)
    if voice.array(arrays, "sample_rate", kind="i", axes=0) != SAMPLE_RATE:
        raise voice.damaged(f"its sample rate is not {SAMPLE_RATE} Hz")
    if len(words) != len(lengths) or sum(lengths.tolist()) != len(samples) or np.any(lengths < 1):
        raise voice.damaged("its words, lengths and samples do not agree")
    if np.any(words == ""):
        raise voice.damaged("a take has no word")
    if not np.all(np.abs(samples) <= 1):
        raise voice.damaged("its samples are not all between -1 and 1")
    *recordings, _ = np.split(samples.astype(np.float32), lengths.cumsum())
    return tuple(map(Take, words.tolist(), recordings))
