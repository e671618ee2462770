"""Writing a synthetic corpus: numbered recordings and their manifest."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from examples.recording import SAMPLE_RATE


def write_corpus(
    folder: Path, sentences: Iterable[str], synthesise: Callable[[str], NDArray[np.float32]]
) -> None:
    folder.mkdir(exist_ok=True)
    with (folder / "manifest.jsonl").open("w", encoding="utf-8") as manifest:
        for number, sentence in enumerate(sentences, start=1):
            name = f"{number:02}.flac"
            soundfile.write(folder / name, synthesise(sentence), SAMPLE_RATE, subtype="PCM_16")
            entry = {"audio_filepath": name, "text": sentence}
            print(json.dumps(entry, ensure_ascii=False), file=manifest)
