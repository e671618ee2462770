"""Enrolled digits through the cell search: alone, joined into strings, and left out.

Run with `python -m benchmarks.enrolled`. Each speaker enrols some takes and is tested on others,
with default settings, so a rejection counts as an error. The strings are joined from recordings
of single digits; they are not naturally connected speech.
"""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np

from benchmarks.corpora import load_corpus
from benchmarks.tasks import folder_option
from decoder import Decoder, Grammar, Status
from decoder.acoustics.enrolled.features import trim
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.acoustics.enrolled.voice import Voice
from decoder.audio.reading import load_audio
from decoder.evaluation.scores import TextScore
from decoder.support.arrays import Floats

Recordings = dict[str, list[Floats]]  # of one speaker, by word
Trial = tuple[str, Floats]  # what was said, and the samples

MOST_TAKES = 3  # enrolled; all later takes are for testing
STRINGS = 40  # for each speaker
LONGEST_STRING = 4
PAUSE_SECONDS = 0.3
HISS = 10 ** (-35 / 20)  # of the speech's amplitude
PAUSES = ("no pauses", "silent pauses", "pauses and hiss")


def load_speakers(folder: Path) -> list[Recordings]:
    speakers: dict[str, Recordings] = defaultdict(lambda: defaultdict(list))
    for entry in load_corpus("digits", folder).entries:
        _, speaker, _ = Path(entry.audio).stem.split("_")
        speakers[speaker][entry.text].append(load_audio(entry.audio, None, SAMPLE_RATE))
    return list(speakers.values())


def enrolled(recordings: Recordings, words: Sequence[str], takes: int, rule: str) -> Decoder:
    chosen = [Take(word, trim(each)) for word in words for each in recordings[word][:takes]]
    choices = " | ".join(f'"{word}"' for word in words)
    grammar = Grammar.from_text(f"start: {rule}\ndigit: {choices}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "voice.npz"
        Voice(tuple(chosen)).save(path)
        return Decoder(grammar, model=path)


def unseen(recordings: Recordings, words: Sequence[str]) -> list[Trial]:
    return [(word, each) for word in words for each in recordings[word][MOST_TAKES:]]


def strings(singles: Sequence[Trial], pauses: str) -> Iterator[Trial]:
    random = np.random.default_rng(0)
    gap = np.zeros(0 if pauses == "no pauses" else round(PAUSE_SECONDS * SAMPLE_RATE), np.float32)
    for index in range(STRINGS):
        picks = random.choice(len(singles), 1 + index % LONGEST_STRING)
        words, parts = zip(*(singles[pick] for pick in picks), strict=True)
        samples = np.concatenate([gap, *(each for part in parts for each in (part, gap))])
        if pauses == "pauses and hiss":
            hiss = np.random.default_rng(index).standard_normal(len(samples), np.float32)
            samples += HISS * np.concatenate(parts).std() * hiss
        yield " ".join(words), samples


def heard(decoder: Decoder, samples: Floats) -> str:
    result = decoder.decode(samples, SAMPLE_RATE)
    return result.text if result.status is Status.OK else ""


def measure(recordings: Recordings, takes: int, every: int) -> Iterator[tuple[str, str, str]]:
    """For each trial: its row of the table, the right answer, and the answer given."""
    words = list(recordings)
    singles = unseen(recordings, words)
    decoder = enrolled(recordings, words, takes, "digit")
    for word, samples in singles[::every]:
        yield "Single digits right", word, heard(decoder, samples)

    decoder = enrolled(recordings, words, takes, "digit+")
    for pauses in PAUSES:
        for text, samples in list(strings(singles, pauses))[::every]:
            yield f"Digits right in joined strings, {pauses}", text, heard(decoder, samples)

    decoder = enrolled(recordings, words[::2], takes, "digit")
    for word, samples in unseen(recordings, words[::2])[::every]:
        yield "Five digits enrolled: those right", word, heard(decoder, samples)
    for _, samples in unseen(recordings, words[1::2])[::every]:
        yield "Five digits enrolled: the others rejected", "no", heard(decoder, samples) or "no"


@click.command(help=__doc__)
@folder_option
@click.option(
    "--every", type=click.IntRange(min=1), default=1, metavar="N", help="Run every Nth trial."
)
def main(folder: Path, every: int) -> None:
    speakers = load_speakers(folder)
    rows: dict[str, dict[int, TextScore]] = defaultdict(lambda: defaultdict(TextScore))
    for takes in (1, MOST_TAKES):
        for recordings in speakers:
            for row, expected, answer in measure(recordings, takes, every):
                rows[row][takes].add(expected, answer)
    print(f"| Same speaker | 1 take | {MOST_TAKES} takes |\n| --- | ---: | ---: |")
    for row, scores in rows.items():
        shares = " | ".join(f"{1 - score.word_error_rate:.1%}" for score in scores.values())
        print(f"| {row} | {shares} |")


if __name__ == "__main__":
    main()
