"""Interruptions, and many calls at once: `python -m benchmarks.dialogue`."""

import asyncio
import contextlib
import io
import itertools
import time
from collections.abc import AsyncIterator, Iterator, Sequence
from pathlib import Path

import click
import numpy as np
import soundfile
import soxr

from benchmarks.rejection import Row, share
from decoder import Decoder, Result, Turns
from decoder.audio.samples import Samples
from testbed.cases import Case, Cases, first_guess, held_out
from testbed.commands import folder_option, print_table
from testbed.corpora import SAMPLE_RATE

_SOON_SECONDS = 0.3
_LINE_RATE = 8_000
_PACKET_BYTES = 160  # 20 ms
_CALLS = 50
_HEARTBEAT_SECONDS = 0.001


def _rises(decoder: Decoder, samples: Samples) -> Iterator[float]:
    """The seconds at which `is_speaking` turns true."""
    stream, was_speaking, frame = decoder.stream(SAMPLE_RATE), False, SAMPLE_RATE // 100
    for end in range(frame, len(samples), frame):
        stream.feed(samples[end - frame : end])
        if stream.is_speaking and not was_speaking:
            yield end / SAMPLE_RATE
        was_speaking = stream.is_speaking


def _delay(case: Case, plain: Case) -> float:
    """The first word is where the default model finds it in the `plain` recording."""
    start = first_guess(plain).words[0].start
    samples = np.pad(case.samples(), (0, SAMPLE_RATE // 5))
    return next(_rises(case.decoder(), samples), np.inf) - start


def _barge_in_rows(cases: Cases) -> Iterator[Row]:
    for name in ("household", "kitchen"):
        noise = cases.noise(name)
        count = len(list(_rises(Decoder(["yes", "no"]), noise)))
        yield [f"Rises a minute in {name} noise", f"{count * 60 * SAMPLE_RATE / len(noise):.1f}"]
    coffee = cases.corpus("coffee")
    commands = [each for each in held_out(cases.corpus("commands")) if first_guess(each).words]
    conditions = {
        "All coffee orders": (coffee, coffee),
        "The same at 12 dB of kitchen noise": (cases.in_noise(coffee, 12), coffee),
        "Single words": (commands, commands),
    }
    for name, (heard, plain) in conditions.items():
        delays = np.array(list(map(_delay, heard, plain)))
        soon, ever = (share(sum(delays <= most), len(delays)) for most in (_SOON_SECONDS, 60))
        title = f"{name}: noticed within {_SOON_SECONDS} s; at all; median delay"
        yield [title, f"{soon}; {ever}; {np.median(delays):.2f} s"]


def _as_mu_law(samples: Samples) -> bytes:
    file = io.BytesIO()
    narrow = soxr.resample(samples, SAMPLE_RATE, _LINE_RATE).clip(-1, 1)
    soundfile.write(file, narrow, _LINE_RATE, format="RAW", subtype="ULAW")
    return file.getvalue()


async def _packets(call: bytes) -> AsyncIterator[bytes]:
    for start in range(0, len(call), _PACKET_BYTES):
        await asyncio.sleep(0)
        yield call[start : start + _PACKET_BYTES]


async def _answers(decoder: Decoder, call: bytes) -> list[Result]:
    turns, results = Turns(_packets(call), _LINE_RATE, encoding="mulaw"), []
    with contextlib.suppress(EOFError):
        while True:
            results.append(await turns.alisten(decoder))
    return results


async def _all_at_once(decoder: Decoder, calls: Sequence[bytes]) -> tuple[list, np.ndarray]:
    """The answers of each call, and the seconds by which the loop was late for a heartbeat."""
    answers = asyncio.gather(*(_answers(decoder, call) for call in calls))
    beats = [time.perf_counter()]
    while not answers.done():
        await asyncio.sleep(_HEARTBEAT_SECONDS)
        beats.append(time.perf_counter())
    return await answers, np.diff(beats) - _HEARTBEAT_SECONDS


def _calls_row(cases: Cases, model: str) -> Row:
    orders = held_out(cases.corpus("coffee"))[:_CALLS]
    decoder, calls = (
        Decoder(orders[0].grammar, model=model),
        [_as_mu_law(each.samples()) for each in orders],
    )
    alone = [asyncio.run(_answers(decoder, call)) for call in calls]
    started = time.process_time()
    together, delays = asyncio.run(_all_at_once(decoder, calls))
    carried = sum(map(len, calls)) / _LINE_RATE / (time.process_time() - started)
    same = sum(itertools.starmap(list.__eq__, zip(alone, together, strict=True)))
    late = f"{1000 * np.quantile(delays, 0.999):.1f} ms; {1000 * delays.max():.1f} ms"
    return [f"`{model}`", f"{same} of {len(calls)}", f"{carried:.0f}", late]


@click.command()
@folder_option
@click.option("--barge-in/--no-barge-in", default=True, help="Measure `is_speaking`.")
@click.option("--calls/--no-calls", default=True, help="Time fifty calls at once.")
def main(folder: Path, barge_in: bool, calls: bool) -> None:
    """Print how well speech is noticed, and how many calls one core can carry."""
    cases = Cases(folder)
    if barge_in:
        print_table(["`is_speaking`", "Measured"], _barge_in_rows(cases))
        click.echo()
    if calls:
        header = ["Model", "The same as alone", "Calls a core", "Loop held up: 99.9%; worst"]
        models = ("en-us-8k", "en-neural-tiny", "en-neural")
        print_table(header, (_calls_row(cases, model) for model in models))


if __name__ == "__main__":
    main()
