"""The recorded corpora, which belong to others and lie outside the project."""

import json
from collections import defaultdict
from collections.abc import Iterable
from enum import Enum
from pathlib import Path

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.audio.manifest import Entry, read_manifest
from decoder.audio.reading import load_audio
from decoder.evaluation.noise import Noise
from decoder.evaluation.scores import SlotScore, TextScore
from decoder.evaluation.wording import is_same

DEFAULT_FOLDER = Path(__file__).resolve().parents[2] / "shared" / "corpora"
SAMPLE_RATE = 16_000  # of the US English model

Pcm = NDArray[np.int16]


class Measure(Enum):
    SLOTS = "orders with exactly the right slots"
    WORD_ERRORS = "word errors"
    SENTENCES = "correct"


MEASURES = {
    "coffee": Measure.SLOTS,
    "census": Measure.WORD_ERRORS,
    "digits": Measure.SENTENCES,
    "commands": Measure.SENTENCES,
    "accents": Measure.SENTENCES,
}


@frozen
class Heard:
    """What a recogniser made of one recording. Both parts are empty if it accepted nothing."""

    text: str
    slots: dict[str, str]


@frozen
class Corpus:
    """Labelled recordings and their language, written both for lark and in JSGF."""

    name: str
    lark_grammar: Path
    jsgf_grammar: Path
    entries: list[Entry]

    @property
    def measure(self) -> Measure:
        return MEASURES[self.name]

    def is_right(self, entry: Entry, heard: Heard) -> bool:
        if self.measure is Measure.SLOTS:
            return heard.slots == entry.slots
        return is_same(entry.text, heard.text)

    def score(self, answers: Iterable[Heard]) -> float:
        """The corpus's measure, as a fraction, for one answer to each entry."""
        text, slots = TextScore(), SlotScore()
        for entry, heard in zip(self.entries, answers, strict=True):
            if self.measure is Measure.SLOTS:
                slots.add(entry.slots, heard.slots)
            else:
                text.add(entry.text, heard.text)
        return {
            Measure.SLOTS: slots.accuracy,
            Measure.WORD_ERRORS: text.word_error_rate,
            Measure.SENTENCES: text.sentence_accuracy,
        }[self.measure]


def load_corpus(name: str, folder: Path = DEFAULT_FOLDER, every: int = 1) -> Corpus:
    """The corpus in `folder`/`name`, without other speech, thinned to every Nth recording."""
    home = folder / name
    listed = read_manifest(home / "manifest.jsonl")
    entries = [entry for entry in listed if entry.in_grammar is not False][::every]
    return Corpus(name, home / f"{name}.lark", home / f"{name}.gram", entries)


def speakers_of(corpus: Corpus) -> dict[str, list[Entry]]:
    """Its recordings by speaker, in the order of the names."""
    lines = corpus.lark_grammar.with_name("manifest.jsonl").read_text("utf-8").splitlines()
    names = {record["audio_filepath"]: record["speaker"] for record in map(json.loads, lines)}
    speakers = defaultdict(list)
    for entry in corpus.entries:
        speakers[names[entry.name]].append(entry)
    return dict(sorted(speakers.items()))


def japanese_model_path(folder: Path, name: str) -> Path:
    """A model of the Julius grammar kit, which is kept beside the folder of the corpora."""
    return folder.absolute().parent / "models" / "japanese" / name


def read_pcm(entry: Entry, noise: Noise | None = None) -> Pcm:
    """A recording as 16-bit samples at SAMPLE_RATE, which every recogniser can take."""
    samples = load_audio(entry.audio, None, SAMPLE_RATE)
    if noise is not None:
        samples = noise.added_to(samples, entry.name)
    return np.rint(samples * 2**15).clip(-(2**15), 2**15 - 1).astype(np.int16)
