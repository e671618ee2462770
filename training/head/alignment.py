"""Where each word of a labelled recording lies, and how it was said, as `en-us` hears it."""

import hashlib
import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from attrs import asdict, frozen
from tqdm import tqdm

from decoder import Decoder, Grammar, ManifestError, read_manifest
from decoder.acoustics.models import load_model
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.lexicon import Lexicon
from decoder.support.atomic import write_atomically
from decoder.support.text import read_text
from testbed.speakers import kept_back_speakers
from testbed.training_sets import words_in

_BEAM = 400.0  # nats; learners' words can fit very badly


class SpokenWord(NamedTuple):
    text: str
    phones: str  # with spaces between them
    start: float  # seconds
    end: float


@frozen
class Utterance:
    audio: str
    speaker: str
    words: Sequence[SpokenWord]


class Aligner:
    """Words that the dictionary lacks are said as `en-us` would say them."""

    def __init__(self, dictionary: Path | None) -> None:
        model = load_model()
        self._names = model.units.phones
        self._dictionary = Dictionary(dictionary, self._names) if dictionary else model.dictionary
        self._lexicon = Lexicon(model)

    def align(self, audio: Path, text: str) -> list[SpokenWord]:
        """Nothing if the text cannot be fitted to the recording."""
        words = words_in(text)
        choices = [self._ways(word) for word in words]
        if not choices or not all(choices):
            return []
        # Each pronunciation is a word of its own, so that the result tells which one was said.
        places = (" | ".join(f'"{_as_word(way)}"' for way in ways) for ways in choices)
        grammar = Grammar.from_text("start: " + " ".join(f"({place})" for place in places))
        ways = {_as_word(way): way for ways in choices for way in ways}
        with tempfile.TemporaryDirectory() as folder:
            lexicon = Path(folder, "ways.dict")
            lexicon.write_text("".join(f"{word} {way}\n" for word, way in ways.items()), "utf-8")
            decoder = Decoder(grammar, lexicon=lexicon, skip_words=[], beam=_BEAM, reject=False)
        if not (result := decoder.decode(audio)):
            return []
        return [
            SpokenWord(word, ways[heard.word], heard.start, heard.end)
            for word, heard in zip(words, result.words, strict=True)
        ]

    def _ways(self, word: str) -> list[str]:
        listed = self._dictionary.pronounce(word) if self._dictionary else ()
        ways = listed or self._lexicon.pronounce(word)
        return [" ".join(self._names[phone] for phone in way) for way in ways]


def aligned(manifest: Path, dictionary: Path | None, folder: Path) -> list[Utterance]:
    """The recordings of a manifest. The result is kept in a folder, and read from there again."""
    sources = [manifest, dictionary] if dictionary else [manifest]
    digest = hashlib.sha256(b"".join(each.read_bytes() for each in sources)).hexdigest()
    kept = folder / f"{manifest.stem}-{digest[:12]}.aligned"
    if not kept.exists():
        aligner = Aligner(dictionary)
        records = list(zip(read_manifest(manifest), _speakers(manifest), strict=True))
        lines = []
        for entry, speaker in tqdm(records, desc=f"Aligning {manifest.stem}", disable=None):
            if words := aligner.align(entry.audio, entry.text or ""):
                utterance = Utterance(str(entry.audio.resolve()), speaker, words)
                lines.append(json.dumps(asdict(utterance, recurse=False)) + "\n")
        if not lines:
            raise ManifestError(f"{manifest}: no recording could be aligned with its text.")
        write_atomically(kept, "".join(lines).encode())
    return [_utterance(json.loads(line)) for line in kept.read_text("utf-8").splitlines()]


def split_by_speaker(utterances: Sequence[Utterance]) -> tuple[list[Utterance], list[Utterance]]:
    """Those to train on, and those of the few speakers who are kept back to judge the training."""
    kept_back = kept_back_speakers(each.speaker for each in utterances)
    return (
        [each for each in utterances if each.speaker not in kept_back],
        [each for each in utterances if each.speaker in kept_back],
    )


def _speakers(manifest: Path) -> list[str]:
    lines = filter(str.strip, read_text(manifest, ManifestError).splitlines())
    try:
        return [str(json.loads(line)["speaker"]) for line in lines]
    except (ValueError, KeyError):
        raise ManifestError(
            f'{manifest}: training needs JSON lines with "audio_filepath", "text" and "speaker".'
        ) from None


def _utterance(record: dict[str, Any]) -> Utterance:
    words = [SpokenWord(*each) for each in record["words"]]
    return Utterance(record["audio"], record["speaker"], words)


def _as_word(phones: str) -> str:
    return phones.lower().replace(" ", "x")
