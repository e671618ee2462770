"""Enrolled digits through the cell search: alone, joined into strings, and left out.

Run with `python -m benchmarks.enrolled`. Each speaker enrols some takes and is tested on others,
with default settings, so a rejection counts as an error. The strings are joined from recordings
of single digits; they are not naturally connected speech.
"""

import itertools
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np
from scipy.signal import butter, lfilter, sosfilt

from decoder import Decoder, Grammar, Status
from decoder.acoustics.enrolled.features import trim
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.acoustics.enrolled.voice import Voice
from decoder.audio.reading import load_audio
from decoder.evaluation.scores import TextScore
from decoder.support.arrays import Floats
from testbed.commands import folder_option, print_table
from testbed.corpora import load_corpus, speakers_of

Recordings = dict[str, list[Floats]]  # of one speaker, by word
Trial = tuple[str, Floats]  # what was said, and the samples

MOST_TAKES = 3  # enrolled; all later takes are for testing
STRINGS = 40  # for each speaker
LONGEST_STRING = 4
PAUSE_SECONDS = 0.3
HISS = 10 ** (-35 / 20)  # of the speech's amplitude
PAUSES = ("no pauses", "silent pauses", "pauses and hiss")
COLUMNS = {
    "1 take": (slice(1), None),
    f"{MOST_TAKES} takes": (slice(MOST_TAKES), None),
    f"{MOST_TAKES} takes, two-level": (slice(MOST_TAKES), "two-level"),
}
SITTINGS = (slice(0, 3), slice(12, 15))
TELEPHONE = butter(2, [300, 3400], "band", fs=SAMPLE_RATE, output="sos")
CHANNELS = {
    "As recorded": lambda samples: samples,
    "300 to 3,400 Hz, 14 dB down": lambda samples: 0.2 * sosfilt(TELEPHONE, samples),
    "Muffled, 20 dB down": lambda samples: 0.1 * lfilter([0.2], [1, -0.8], samples),
}


def load_speakers(folder: Path) -> list[Recordings]:
    """The takes of a word are in the order of their numbers."""
    speakers = []
    for entries in speakers_of(load_corpus("digits", folder)).values():
        speakers.append(defaultdict(list))
        for entry in sorted(entries, key=lambda each: int(each.audio.stem.split("_")[2])):
            speakers[-1][entry.text].append(load_audio(entry.audio, None, SAMPLE_RATE))
    return speakers


def enrolled(
    recordings: Recordings, words: Sequence[str], takes: slice, rule: str, **options: object
) -> Decoder:
    chosen = [Take(word, trim(each)) for word in words for each in recordings[word][takes]]
    choices = " | ".join(f'"{word}"' for word in words)
    grammar = Grammar.from_text(f"start: {rule}\ndigit: {choices}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "voice.npz"
        Voice(tuple(chosen)).save(path)
        return Decoder(grammar, model=path, **options)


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


def measure(
    recordings: Recordings, takes: slice, method: str | None, every: int
) -> Iterator[tuple[str, str, str]]:
    """For each trial: its row of the table, the right answer, and the answer given."""
    words = list(recordings)
    singles = unseen(recordings, words)
    decoder = enrolled(recordings, words, takes, "digit", method=method)
    for word, samples in singles[::every]:
        yield "Single digits right", word, heard(decoder, samples)

    decoder = enrolled(recordings, words, takes, "digit+", method=method)
    for pauses in PAUSES:
        for text, samples in list(strings(singles, pauses))[::every]:
            yield f"Digits right in joined strings, {pauses}", text, heard(decoder, samples)

    decoder = enrolled(recordings, words[::2], takes, "digit", method=method)
    for word, samples in unseen(recordings, words[::2])[::every]:
        yield "Five digits enrolled: those right", word, heard(decoder, samples)
    for _, samples in unseen(recordings, words[1::2])[::every]:
        yield "Five digits enrolled: the others rejected", "no", heard(decoder, samples) or "no"


def across_sittings(speakers: Sequence[Recordings], method: str | None) -> list[str]:
    """For each channel, the share of right best guesses, and in brackets of accepted ones."""
    results = defaultdict(list)
    for recordings, (taught, tested) in itertools.product(
        speakers, itertools.permutations(SITTINGS)
    ):
        decoder = enrolled(recordings, list(recordings), taught, "digit", method=method)
        trials = [(word, each) for word, takes in recordings.items() for each in takes[tested]]
        for (name, channel), (word, samples) in itertools.product(CHANNELS.items(), trials):
            result = decoder.decode(channel(samples).astype(np.float32), SAMPLE_RATE)
            results[name].append((result.text == word, bool(result) and result.text == word))
    return ["{:.1%} ({:.1%})".format(*np.mean(each, axis=0)) for each in results.values()]


@click.command(help=__doc__)
@folder_option
@click.option(
    "--every", type=click.IntRange(min=1), default=1, metavar="N", help="Run every Nth trial."
)
def main(folder: Path, every: int) -> None:
    speakers = load_speakers(folder)
    rows: dict[str, dict[str, TextScore]] = defaultdict(lambda: defaultdict(TextScore))
    for (column, (takes, method)), recordings in itertools.product(COLUMNS.items(), speakers):
        for row, expected, answer in measure(recordings, takes, method, every):
            rows[row][column].add(expected, answer)
    shares = (
        [row, *(f"{1 - score.word_error_rate:.1%}" for score in scores.values())]
        for row, scores in rows.items()
    )
    print_table(["Same speaker", *COLUMNS], shares)
    click.echo()
    methods = (None, "two-level", "dp")
    shares = ([each or "the search", *across_sittings(speakers, each)] for each in methods)
    print_table(["Another sitting", *CHANNELS], shares)


if __name__ == "__main__":
    main()
