"""Accuracy, delay, cost and memory of streams, on coffee: `python -m benchmarks.streaming`."""

import functools
import itertools
import os
import statistics
import time
import timeit
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import click
import numpy as np
from attrs import frozen

from benchmarks.harness.tasks import model_option
from decoder import Decoder, Entry, Grammar, Result
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from testbed.cases import held_out_corpus
from testbed.commands import folder_option, print_table
from testbed.corpora import SAMPLE_RATE, Corpus, Heard, Pcm, read_pcm

_CHUNK_SAMPLES = SAMPLE_RATE // 50  # 20 ms, as from a microphone
_MEMORY_READINGS = 5
_ROOT = Path(__file__).resolve().parents[1]
_REPEATS = 5  # of each timing; the fastest counts

Row = tuple[str, str]


@frozen
class Arrival:
    result: Result
    seconds: float  # of audio that the stream had been given when the result came


@click.command()
@folder_option
@model_option
@click.option(
    "--hours",
    type=click.FloatRange(min=0),
    default=10,
    show_default=True,
    help="How much speech, and how much noise, memory is watched over; 0 for none.",
)
def main(folder: Path, model: str, hours: float) -> None:
    """Print how streams compare with files, and their resident memory as they go on."""
    corpus = held_out_corpus("coffee", folder)
    decoder = Decoder(corpus.lark_grammar, model=model)
    recordings = [read_pcm(entry) for entry in corpus.entries]
    print_table(("Measure", model), _comparison(decoder, corpus, recordings))
    click.echo()
    print_table(("CPU ms a second, in one utterance of", "Stream", "File"), _growth(model))
    if not hours:
        return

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
    files, fresh, file_seconds, stream_seconds = [], [], 0.0, 0.0
    for samples in recordings:  # in turn, so that a change in the machine's load hits both alike
        started = time.process_time()
        files.append(decoder.decode(samples, SAMPLE_RATE))
        between = time.process_time()
        fresh.append(_listen(decoder, samples))
        file_seconds += between - started
        stream_seconds += time.process_time() - between
    joined = _by_recording(_listen(decoder, np.concatenate(recordings)), bounds)
    delays = [
        arrivals[-1].seconds - (start + file.words[-1].end)
        for arrivals, start, file in zip(joined, bounds[:-1], files, strict=True)
        if arrivals and file
    ]

    on_files = corpus.score(_heard([file]) for file in files)
    on_joined = corpus.score(_heard([each.result for each in group]) for group in joined)
    on_fresh = corpus.score(_heard([each.result for each in group]) for group in fresh)
    yield "Right orders, separate files", f"{on_files:.1%}"
    yield "Right orders, one joined stream", f"{on_joined:.1%}"
    yield "Right orders, each in a fresh stream", f"{on_fresh:.1%}"
    yield "Delay, median", f"{statistics.median(delays):.2f} s"
    yield "Delay, 90th percentile", f"{np.percentile(delays, 90):.2f} s"
    yield "CPU time of fresh streams over that of files", f"{stream_seconds / file_seconds:.2f}"


def _growth(model: str) -> Iterator[list[str]]:
    """On a synthetic string of digits that is said over and over, with a short pause each time."""
    decoder = Decoder(Grammar.from_text('start: ("one" | "four" | "five" | "nine")+'), model=model)
    digits = read_pcm(Entry(_ROOT / "examples" / "audio" / "digits.flac"))
    words = decoder.decode(digits, SAMPLE_RATE).words
    spoken = digits[round(words[0].start * SAMPLE_RATE) : round(words[-1].end * SAMPLE_RATE)]
    for count in (2, 4, 8, 14):
        samples = np.tile(np.pad(spoken, (0, round(0.35 * SAMPLE_RATE))), count)
        if len(_listen(decoder, samples)) != 1:
            raise click.ClickException("The digits were not heard as one utterance.")
        stream = _fastest(functools.partial(_listen, decoder, samples))
        file = _fastest(functools.partial(decoder.decode, samples, SAMPLE_RATE))
        seconds = len(samples) / SAMPLE_RATE
        yield [f"{seconds:.0f} s", *(f"{1000 * cost / seconds:.1f}" for cost in (stream, file))]


def _fastest(function: Callable[[], object]) -> float:
    return min(timeit.repeat(function, timer=time.process_time, repeat=_REPEATS, number=1))


def _listen(decoder: Decoder, samples: Pcm) -> list[Arrival]:
    """The accepted results of a new stream, whose words so far are read after each chunk."""
    stream = decoder.stream(SAMPLE_RATE)
    arrivals = []
    for first in range(0, len(samples), _CHUNK_SAMPLES):
        end = first + _CHUNK_SAMPLES
        results = stream.feed(samples[first:end])
        _ = stream.partial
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
