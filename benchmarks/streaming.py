"""Accuracy, delay and memory of streams, on coffee: `python -m benchmarks.streaming`."""

import itertools
import os
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np
from attrs import frozen

from benchmarks.corpora import SAMPLE_RATE, Corpus, Heard, Pcm, load_corpus, read_pcm
from benchmarks.tasks import folder_option, print_table
from decoder import Decoder, Result
from decoder.audio.reading import Samples, load_audio

_CHUNK_SAMPLES = SAMPLE_RATE // 50  # 20 ms, as from a microphone
_MEMORY_READINGS = 5

Row = tuple[str, str, str]


@frozen
class Arrival:
    result: Result
    seconds: float  # of audio that the stream had been given when the result came


@click.command()
@folder_option
@click.option(
    "--hours",
    type=click.FloatRange(min=0, min_open=True),
    default=10,
    show_default=True,
    help="How much speech, and how much noise, memory is watched over.",
)
def main(folder: Path, hours: float) -> None:
    """Print how streams compare with files, and their resident memory as they go on."""
    corpus = load_corpus("coffee", folder)
    decoder = Decoder(corpus.lark_grammar)
    recordings = [read_pcm(entry) for entry in corpus.entries]
    print_table(("Measure", "Figure", "Target"), _comparison(decoder, corpus, recordings))

    noise = load_audio(folder / "noise" / "kitchen.flac", None, SAMPLE_RATE)
    marks = np.linspace(0, hours, _MEMORY_READINGS + 1)[1:]
    rows = (
        [name, *(f"{size:.0f} MB" for size in _memory_at(marks, decoder, audio))]
        for name, audio in (("coffee orders", recordings), ("kitchen noise", [noise]))
    )
    click.echo()
    print_table(("Resident memory after", *(f"{mark:g} h" for mark in marks)), rows)


def _comparison(decoder: Decoder, corpus: Corpus, recordings: Sequence[Pcm]) -> Iterator[Row]:
    bounds = np.cumsum([0, *map(len, recordings)]) / SAMPLE_RATE
    files = [decoder.decode(samples, SAMPLE_RATE) for samples in recordings]
    joined = _by_recording(_listen(decoder, np.concatenate(recordings)), bounds)
    fresh = [_listen(decoder, samples) for samples in recordings]
    delays = [
        arrivals[-1].seconds - (start + file.words[-1].end)
        for arrivals, start, file in zip(joined, bounds[:-1], files, strict=True)
        if arrivals and file
    ]

    on_files = corpus.score(_heard([file]) for file in files)
    on_joined = corpus.score(_heard([each.result for each in group]) for group in joined)
    on_fresh = corpus.score(_heard([each.result for each in group]) for group in fresh)
    yield "Right orders, separate files", f"{on_files:.1%}", ""
    yield "Right orders, one joined stream", f"{on_joined:.1%}", "within 2 points of files"
    yield "Right orders, each in a fresh stream", f"{on_fresh:.1%}", "no worse than joined"
    yield "Delay, median", f"{statistics.median(delays):.2f} s", "under 0.6 s"
    yield "Delay, 90th percentile", f"{np.percentile(delays, 90):.2f} s", ""


def _listen(decoder: Decoder, samples: Pcm) -> list[Arrival]:
    """The accepted results of a new stream."""
    stream = decoder.stream(SAMPLE_RATE)
    arrivals = []
    for first in range(0, len(samples), _CHUNK_SAMPLES):
        end = first + _CHUNK_SAMPLES
        results = stream.feed(samples[first:end])
        arrivals.extend(Arrival(result, end / SAMPLE_RATE) for result in results)
    arrivals.extend(Arrival(result, len(samples) / SAMPLE_RATE) for result in stream.finish())
    return [arrival for arrival in arrivals if arrival.result]


def _by_recording(arrivals: Sequence[Arrival], bounds: np.ndarray) -> list[list[Arrival]]:
    groups: list[list[Arrival]] = [[] for _ in bounds[1:]]
    for arrival in arrivals:
        words = arrival.result.words
        middle = (words[0].start + words[-1].end) / 2
        groups[np.searchsorted(bounds, middle) - 1].append(arrival)
    return groups


def _heard(results: Sequence[Result]) -> Heard:
    """A recording holds one order, so two accepted sentences are as wrong as none."""
    if len(results) != 1 or not results[0]:
        return Heard("", {})
    return Heard(results[0].text, results[0].slots)


def _memory_at(
    marks: np.ndarray, decoder: Decoder, audio: Sequence[Pcm | Samples]
) -> Iterator[float]:
    """Megabytes after each mark, in hours, of one stream that hears `audio` over and over."""
    stream = decoder.stream(SAMPLE_RATE)
    chunks = itertools.cycle(
        samples[first : first + SAMPLE_RATE]
        for samples in audio
        for first in range(0, len(samples), SAMPLE_RATE)
    )
    samples_fed = 0
    for mark in marks:
        while samples_fed < mark * 3600 * SAMPLE_RATE:
            chunk = next(chunks)
            stream.feed(chunk)
            samples_fed += len(chunk)
        yield _resident_megabytes()


def _resident_megabytes() -> float:
    """Linux only."""
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


if __name__ == "__main__":
    main()
