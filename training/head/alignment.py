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
from decoder.support.atomic import write_atomically
from testbed.speakers import kept_back_speakers
from training.head.labels import read_labels
from training.head.transcription import EnglishTranscriber, SharedTranscriber, Transcriber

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
    language: str | None = None  # if the words are in the shared phones
    kept_back: bool | None = None  # if the manifest says


class Aligner:
    def __init__(self, transcriber: Transcriber) -> None:
        self._transcriber = transcriber

    def align(self, audio: Path, text: str, language: str) -> list[SpokenWord]:
        """Nothing if the text cannot be fitted to the recording."""
        words = self._transcriber.words_of(text, language)
        choices = [pronunciations for _, pronunciations in words]
        if not choices or not all(choices):
            return []
        # Each pronunciation is a word of its own, so that the result tells which one was said.
        places = (
            " | ".join(f'"{_as_word(phones)}"' for phones in pronunciations)
            for pronunciations in choices
        )
        grammar = Grammar.from_text("start: " + " ".join(f"({place})" for place in places))
        pronunciations = {
            _as_word(phones): phones for pronunciations in choices for phones in pronunciations
        }
        with tempfile.TemporaryDirectory() as folder:
            lexicon = Path(folder, "words.dict")
            lexicon.write_text(
                "".join(f"{word} {phones}\n" for word, phones in pronunciations.items()), "utf-8"
            )
            decoder = Decoder(grammar, lexicon=lexicon, skip_words=[], beam=_BEAM, reject=False)
        if not (result := decoder.decode(audio)):
            return []
        return [
            SpokenWord(word, labels[pronunciations[heard.word]], heard.start, heard.end)
            for (word, labels), heard in zip(words, result.words, strict=True)
        ]


def aligned(
    manifest: Path, dictionary: Path | None, folder: Path, *, in_shared_phones: bool = False
) -> list[Utterance]:
    """The recordings of a manifest. The result is kept in a folder, and read from there again."""
    sources = [manifest, dictionary] if dictionary else [manifest]
    digest = hashlib.sha256(b"".join(each.read_bytes() for each in sources)).hexdigest()
    kept = folder / f"{manifest.stem}-{digest[:12]}{'-shared' if in_shared_phones else ''}.aligned"
    if not kept.exists():
        aligner = Aligner(
            (SharedTranscriber if in_shared_phones else EnglishTranscriber)(dictionary)
        )
        records = list(zip(read_manifest(manifest), read_labels(manifest), strict=True))
        lines = []
        for entry, label in tqdm(records, desc=f"Aligning {manifest.stem}", disable=None):
            if words := aligner.align(entry.audio, entry.text or "", label.language):
                language = label.language if in_shared_phones else None
                audio = str(entry.audio.resolve())
                utterance = Utterance(audio, label.speaker, words, language, label.kept_back)
                stated = asdict(utterance, recurse=False, filter=lambda _, value: value is not None)
                lines.append(json.dumps(stated) + "\n")
        if not lines:
            raise ManifestError(f"{manifest}: no recording could be aligned with its text.")
        write_atomically(kept, "".join(lines).encode())
    return [_utterance(json.loads(line)) for line in kept.read_text("utf-8").splitlines()]


def split_by_speaker(utterances: Sequence[Utterance]) -> tuple[list[Utterance], list[Utterance]]:
    """Those to train on, and those of the few speakers who are kept back to judge the training."""
    if any(each.kept_back is not None for each in utterances):
        kept_back = {each.speaker for each in utterances if each.kept_back}
    else:
        kept_back = kept_back_speakers(each.speaker for each in utterances)
    return (
        [each for each in utterances if each.speaker not in kept_back],
        [each for each in utterances if each.speaker in kept_back],
    )


def _utterance(record: dict[str, Any]) -> Utterance:
    words = [SpokenWord(*each) for each in record["words"]]
    return Utterance(**record | {"words": words})


def _as_word(phones: str) -> str:
    return phones.lower().replace(" ", "x")
