"""Time and memory on large grammars: `python -m benchmarks.scale`. Linux only."""

import functools
import multiprocessing
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

import click
import numpy as np
import pocketsphinx

from benchmarks.harness.names import made_up_names
from benchmarks.harness.peer import transcribe
from decoder import Decoder, Grammar
from decoder.audio.reading import load_audio
from testbed.commands import print_table
from testbed.corpora import SAMPLE_RATE, Pcm

_RECORDING = "examples/audio/call.flac"  # synthetic
_SAID = "call ada lovelace"
_FEW, _MANY = 10_000, 100_000
_LATER_DECODES = 3

Recogniser = Callable[[Pcm], str]
_Outcome = TypeVar("_Outcome")


class Case(NamedTuple):
    title: str
    suffix: str
    grammar: str
    names: Sequence[str] = ()  # for the declared category NAME
    is_peer: bool = False  # whether PocketSphinx runs it


class Figures(NamedTuple):
    load: float  # CPU seconds
    first_decode: float
    later_decode: float
    peak_memory: float  # MB, of the whole process
    is_right: bool


@click.command()
@click.option("--only", default="", help="Run the cases whose title contains this.")
def main(only: str) -> None:
    """Print CPU seconds until a decoder is ready, model included, and for decoding after that."""
    _in_own_process(_cache_kernels)
    figures = {
        case.title: _in_own_process(_measure, case) for case in _cases() if only in case.title
    }
    header = ("Case", "Load, s", "First decode, s", "Later decodes, s", "Peak memory, MB", "Right")
    print_table(header, (_row(title, measured) for title, measured in figures.items()))
    click.echo()
    comparison = f"{_MANY:,} names against {_FEW:,}"
    print_table((comparison, "Load", "First decode", "Later decodes", "Memory"), _ratios(figures))


def _cases() -> Iterator[Case]:
    """Each grammar holds the sentence of the recording."""
    words = " ".join(made_up_names(15, seed=0)).split()
    optionals = " ".join(f'"{word}"?' for word in [*words[:27], *_SAID.split()])
    yield Case("30 optional words", ".lark", f"start: {optionals}")
    ten = _lark_list([*words[:7], *_SAID.split()])
    yield Case("`~1..20` over ten alternatives", ".lark", f"start: ({ten})~1..20")
    for count in (_FEW, _MANY):
        yield from _name_cases(count)
    yield Case("1,000 templates sharing five lists of 500", ".lark", _templates())


def _name_cases(count: int) -> Iterator[Case]:
    names = [*made_up_names(count - 1, seed=0), _SAID.removeprefix("call ")]
    title = f"{count:,} names"
    lark = f'start: "call" name\nname: {_lark_list(names)}'
    jsgf = f"#JSGF V1.0;\ngrammar names;\npublic <call> = call ({' | '.join(names)});"
    yield Case(f"{title}, lark rule", ".lark", lark)
    yield Case(f"{title}, word list", ".lark", 'start: "call" NAME\n%declare NAME', names)
    yield Case(f"{title}, JSGF rule", ".gram", jsgf)
    if count == _FEW:
        yield Case(f"{title}, JSGF rule, PocketSphinx", ".gram", jsgf, is_peer=True)


def _templates() -> str:
    rng = random.Random(0)
    lists = {f"list{number}": made_up_names(500, seed=number) for number in range(5)}
    lists["list0"][0] = _SAID.removeprefix("call ")
    words = [f'"{word}"' for name in made_up_names(150, seed=5) for word in name.split()]
    templates = ['"call" list0']
    while len(templates) < 1_000:
        first, second = rng.sample(list(lists), 2)
        verb, article, link, ending = rng.sample(words, 4)
        templates.append(f"{verb} {article}? {first} {link} {second} {ending}?")
    rules = [f"{name}: {_lark_list(entries)}" for name, entries in lists.items()]
    return "\n".join(["start: " + "\n  | ".join(templates), *rules])


def _lark_list(phrases: Sequence[str]) -> str:
    return " | ".join(f'"{phrase}"' for phrase in phrases)


def _in_own_process(function: Callable[..., _Outcome], *arguments: object) -> _Outcome:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _cache_kernels() -> None:
    Decoder(Grammar.from_text(_SAID)).decode(_RECORDING)


def _measure(case: Case) -> Figures:
    samples = (load_audio(_RECORDING, None, SAMPLE_RATE) * (2**15 - 1)).astype(np.int16)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case").with_suffix(case.suffix)
        path.write_text(case.grammar, encoding="utf-8")
        started = time.process_time()
        recognise = _load_peer(path) if case.is_peer else _load_ours(path, case.names)
        load = time.process_time() - started
    seconds = []
    for _ in range(1 + _LATER_DECODES):
        started = time.process_time()
        heard = recognise(samples)
        seconds.append(time.process_time() - started)
    return Figures(load, seconds[0], statistics.median(seconds[1:]), _peak_memory(), heard == _SAID)


def _load_ours(path: Path, names: Sequence[str]) -> Recogniser:
    decoder = Decoder(path, words={"NAME": names} if names else None)
    return lambda samples: decoder.decode(samples, SAMPLE_RATE).text


def _load_peer(path: Path) -> Recogniser:
    peer = pocketsphinx.Decoder(
        jsgf=str(path), samprate=SAMPLE_RATE, bestpath=False, loglevel="FATAL"
    )
    return functools.partial(transcribe, peer)


def _peak_memory() -> float:
    # Unlike getrusage, this does not count what the parent held when it started the process.
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def _row(title: str, figures: Figures) -> list[str]:
    seconds = (figures.load, figures.first_decode, figures.later_decode)
    verdict = "yes" if figures.is_right else "no"
    return [title, *(f"{each:.3f}" for each in seconds), f"{figures.peak_memory:.0f}", verdict]


def _ratios(figures: dict[str, Figures]) -> Iterator[list[str]]:
    for title, many in figures.items():
        form = title.removeprefix(f"{_MANY:,} names, ")
        if few := figures.get(f"{_FEW:,} names, {form}"):
            pairs = zip(many[:4], few[:4], strict=True)
            yield [form, *(f"{large / small:.1f}x" for large, small in pairs)]


if __name__ == "__main__":
    main()
