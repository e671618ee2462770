"""Where the time goes, and how it grows: `python -m benchmarks.where_time_goes`."""

import contextlib
import cProfile
import pstats
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest import mock

import click
import numpy as np
import soundfile
from threadpoolctl import threadpool_limits

from benchmarks.harness.names import made_up_names
from benchmarks.harness.timing import cpu_seconds
from benchmarks.harness.whole_process import ROOT
from decoder import Decoder, Grammar
from decoder.acoustics.gaussians.mixtures import MixtureScorer
from decoder.acoustics.models import load_model
from decoder.acoustics.neural.head import Head
from decoder.acoustics.streams import BufferedStream
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.searcher import Searcher
from decoder.recognition.verification.verdict import Verifier
from decoder.search.loops.background import PhoneLoop
from decoder.search.search import Search
from testbed.commands import folder_option, print_table
from testbed.corpora import SAMPLE_RATE, Pcm, load_corpus, read_pcm

_STAGES = {
    "Features": BufferedStream.finish,
    "Mixture scores": MixtureScorer.__call__,
    "Search": Search.feed,
    "Phone loop": PhoneLoop.feed,
}
_NEURAL_MODELS = ("en-neural", "en-neural-tiny")
_NEURAL_STAGES = {
    "Encoder and head": (Head, "score"),
    "Search": (Searcher, "search"),
    "Verdict": (Verifier, "verdict"),
}
_EVERY = 4  # recordings
_FFT_SIZE = 512
_AUDIO = ROOT / "examples" / "audio"  # synthetic


@click.command()
@folder_option
def main(folder: Path) -> None:
    """Print CPU time by stage beside its floor, and how it grows at ten times the size."""
    with threadpool_limits(limits=1):
        columns = {name: _stages(folder, name) for name in ("coffee", "census")}
        rows = (
            [stage, *(f"{1000 * column[stage]:.2f}" for column in columns.values())]
            for stage in columns["coffee"]
        )
        print_table(("CPU ms per second of audio", *columns), rows)
        click.echo()
        rows = (_command_row(folder, model) for model in _NEURAL_MODELS)
        print_table(("CPU ms for a command", *_NEURAL_STAGES, "The rest"), rows)
        click.echo()
        print_table(("Case", "CPU ms", "At ten times", "Peak MB", "At ten times"), _growth())


def _stages(folder: Path, name: str) -> dict[str, float]:
    corpus = load_corpus(name, folder, _EVERY)
    decoder = Decoder(corpus.lark_grammar)
    recordings = [read_pcm(entry) for entry in corpus.entries]
    frames = sum(decoder.decode(samples, SAMPLE_RATE).stats.frames for samples in recordings)
    profiler = cProfile.Profile(time.process_time)
    profiler.runcall(lambda: [decoder.decode(samples, SAMPLE_RATE) for samples in recordings])
    profile = pstats.Stats(profiler)

    seconds = {stage: _inclusive_seconds(profile, function) for stage, function in _STAGES.items()}
    seconds["The rest, in Python under the profiler"] = profile.total_tt - sum(seconds.values())
    audio_seconds = sum(map(len, recordings)) / SAMPLE_RATE
    seconds["Floor: the FFT alone"] = _fft_floor(round(audio_seconds * load_model().frame_rate))
    seconds["Floor: the matrix products alone"] = _product_floor(decoder, frames)
    return {stage: value / audio_seconds for stage, value in seconds.items()}


def _command_row(folder: Path, model: str) -> list[str]:
    """Each stage has a plain timer, because a profiler would slow only those written in Python."""
    corpus = load_corpus("commands", folder, _EVERY)
    decoder = Decoder(corpus.lark_grammar, model=model)
    recordings = [read_pcm(entry) for entry in corpus.entries]
    decoder.decode(recordings[0], SAMPLE_RATE)
    with contextlib.ExitStack() as stack:
        timers = [stack.enter_context(_timed(*each)) for each in _NEURAL_STAGES.values()]
        total = cpu_seconds(lambda: [decoder.decode(each, SAMPLE_RATE) for each in recordings])
    seconds = [sum(each) for each in timers]
    seconds.append(total - sum(seconds))
    return [model, *(f"{1000 * each / len(recordings):.1f}" for each in seconds)]


@contextlib.contextmanager
def _timed(owner: type, name: str) -> Iterator[list[float]]:
    """It gives the CPU seconds of each call of a method."""
    method, seconds = getattr(owner, name), []

    def timed(*arguments: object, **named: object) -> object:
        started = time.process_time()
        answer = method(*arguments, **named)
        seconds.append(time.process_time() - started)
        return answer

    with mock.patch.object(owner, name, timed):
        yield seconds


def _inclusive_seconds(profile: pstats.Stats, function: Callable[..., object]) -> float:
    code = function.__code__
    _, _, _, seconds, _ = profile.stats[code.co_filename, code.co_firstlineno, code.co_name]
    return seconds


def _fft_floor(frames: int) -> float:
    block = np.ones((64, _FFT_SIZE), np.float32)
    return cpu_seconds(lambda: np.fft.rfft(block, norm="ortho"), frames // len(block))


def _product_floor(decoder: Decoder, frames: int) -> float:
    """All Gaussians, and the weights of the columns in use, as two BLAS products a stream."""
    streams = load_model().mixtures.streams
    codebooks, gaussians, values = streams[0].means.shape
    columns = len(recogniser_of(decoder).vocabulary.columns)
    block = 128
    shapes = [(block, 2 * values), (2 * values, codebooks * gaussians)]
    shapes += [(block, gaussians), (gaussians, columns)]
    powers, terms, densities, weights = (np.ones(shape, np.float32) for shape in shapes)
    repeats = len(streams) * frames // block
    return cpu_seconds(lambda: (powers @ terms, densities @ weights), repeats)


def _growth() -> Iterator[list[str]]:
    cases = {
        "Length: 12 digits": _digits,
        "Vocabulary: 1,000 names": _names,
        "Nesting: 3 deep": _nesting,
    }
    for title, make_case in cases.items():
        (time_1, memory_1), (time_10, memory_10) = (_cost(*make_case(scale)) for scale in (1, 10))
        yield [title, *(f"{value:.0f}" for value in (time_1, time_10, memory_1, memory_10))]


def _digits(scale: int) -> tuple[str, Pcm]:
    return 'start: ("one" | "four" | "five" | "nine")+', np.tile(_read("digits.flac"), 3 * scale)


def _names(scale: int) -> tuple[str, Pcm]:
    names = [*made_up_names(1000 * scale - 1, seed=0), "ada lovelace"]
    choices = " | ".join(f'"{name}"' for name in names)
    return f'start: "call" NAME\nNAME: {choices}', _read("call.flac")


def _nesting(scale: int) -> tuple[str, Pcm]:
    grammar, samples = 'start: "open" start? "close"', _read("nested.flac")
    words = Decoder(Grammar.from_text(grammar)).decode(samples, SAMPLE_RATE).words
    halves = np.split(samples, [round(words[len(words) // 2].start * SAMPLE_RATE)])
    return grammar, np.concatenate([np.tile(half, scale) for half in halves])


def _read(name: str) -> Pcm:
    return soundfile.read(_AUDIO / name, dtype="int16")[0]


def _cost(grammar: str, samples: Pcm) -> tuple[float, float]:
    """Milliseconds of a warm decode, and megabytes allocated by loading and the first decode.

    The pages that a search reserves at its start are not counted.
    """
    load_model()
    tracemalloc.start()
    decoder = Decoder(Grammar.from_text(grammar), reject=False)
    if not decoder.decode(samples, SAMPLE_RATE):
        raise click.ClickException(f"No sentence was accepted under {grammar[:40]}")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return 1000 * cpu_seconds(lambda: decoder.decode(samples, SAMPLE_RATE), 3) / 3, peak / 1e6


if __name__ == "__main__":
    main()
