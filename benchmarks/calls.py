"""Live telephone calls to a WebSocket server on one core: `python -m benchmarks.calls`.

It needs Linux and two cores, since the callers run on the other.
"""

import asyncio
import itertools
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np
import psutil

from benchmarks.harness.names import made_up_names
from decoder import Entry, limits
from decoder.audio.reading import load_audio
from testbed.commands import folder_option, print_table
from testbed.corpora import load_corpus
from tests.support.vosk_client import WEBSOCKET, Call, call
from tests.support.wyoming_client import serving

_RATE = 8_000
_MESSAGE_BYTES = 3_200  # as Asterisk sends them
_MESSAGE_SECONDS = _MESSAGE_BYTES / (2 * _RATE)
_STAGGER_SECONDS = 3.1  # over which the calls begin, so that their messages are out of step
_LISTING_SECONDS = 12  # of the calls during which a phrase list is built
_SHORT_CALL_SECONDS = 3
_CALLS_A_ROUND = 20  # of the short ones, after which memory is read
_ROUNDS = 4

Row = tuple[str, str]


@click.command()
@folder_option
@click.option("--model", default="en-neural-tiny", show_default=True)
@click.option("--calls", "count", default=20, show_default=True, help="How many run at once.")
@click.option("--seconds", default=45, show_default=True, help="The length of each.")
def main(folder: Path, model: str, count: int, seconds: int) -> None:
    corpus = load_corpus("coffee", folder)
    entries = itertools.cycle(corpus.entries)
    audio = [_orders(entries, seconds) for _ in range(count)]
    own_core, *other_cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, [own_core])  # which the server inherits
    with serving(corpus.lark_grammar, *WEBSOCKET, "--model", model) as server:
        os.sched_setaffinity(0, other_cores or [own_core])
        rows = _measure(server.uri, psutil.Process(server.process.pid), audio, seconds)
        print_table((f"{count} calls of {seconds} s on one core, with {model}", "Measured"), rows)


def _orders(entries: Iterator[Entry], seconds: int) -> bytes:
    """One recording after another."""
    size, audio = 2 * _RATE * seconds, b""
    while len(audio) < size:
        audio += (32767 * load_audio(next(entries).audio, None, _RATE)).astype("<i2").tobytes()
    return audio[:size]


def _measure(uri: str, server: psutil.Process, audio: list[bytes], seconds: int) -> Iterator[Row]:
    alone = [asyncio.run(call(uri, each, size=_MESSAGE_BYTES)) for each in audio]
    memory = [_megabytes(server)]
    before = _cpu_seconds(server)
    live = asyncio.run(_live(uri, audio))
    share = (_cpu_seconds(server) - before) / seconds
    memory.append(_megabytes(server))
    same = sum(one.replies == other.replies for one, other in zip(alone, live, strict=True))
    accepted = sum(len(each.texts) for each in live)
    yield "Calls with the same replies as alone", f"{same} of {len(audio)}"
    yield "Orders accepted in them", f"{accepted}"
    yield "Share of the core in use", f"{share:.0%}"
    yield "Delay of a reply: median; 99th percentile; longest", _delays(live)

    beginnings = [each[: 2 * _RATE * _LISTING_SECONDS] for each in audio]
    beside_list = asyncio.run(_live_beside_list(uri, beginnings))
    memory.append(_megabytes(server))
    yield "The same, while the largest `phrase_list` is built", _delays(beside_list)
    yield "Memory after the calls alone; at once; beside the list", f"{'; '.join(memory)} MB"

    sizes = ", ".join(_memory_over_short_calls(uri, server, audio[0]))
    yield f"Memory after every {_CALLS_A_ROUND} short calls, each with a new list", f"{sizes} MB"


def _memory_over_short_calls(uri: str, server: psutil.Process, audio: bytes) -> Iterator[str]:
    """Each list makes the server build a decoder, which it must later let go of."""
    beginning = audio[: 2 * _RATE * _SHORT_CALL_SECONDS]
    for number in range(1, _ROUNDS * _CALLS_A_ROUND + 1):
        asyncio.run(call(uri, beginning, {"phrase_list": made_up_names(5, seed=number)}))
        if number % _CALLS_A_ROUND == 0:
            yield _megabytes(server)


def _megabytes(server: psutil.Process) -> str:
    return f"{server.memory_info().rss / 2**20:.0f}"


def _cpu_seconds(server: psutil.Process) -> float:
    times = server.cpu_times()
    return times.user + times.system


async def _live(uri: str, audio: Sequence[bytes]) -> list[Call]:
    async def one(number: int) -> Call:
        await asyncio.sleep(number * _STAGGER_SECONDS / len(audio))
        return await call(uri, audio[number], size=_MESSAGE_BYTES, interval=_MESSAGE_SECONDS)

    return await asyncio.gather(*map(one, range(len(audio))))


async def _live_beside_list(uri: str, audio: Sequence[bytes]) -> list[Call]:
    config = {"phrase_list": _costliest_list()}
    live = asyncio.create_task(_live(uri, audio))
    await asyncio.sleep(_STAGGER_SECONDS)
    await call(uri, bytes(_MESSAGE_BYTES), config)
    return await live


def _costliest_list() -> list[str]:
    """As many words as are allowed, and as many letters to guess. A name backwards is unknown."""
    words = " ".join(made_up_names(limits.MAX_LISTED_WORDS // 2, seed=0)).split()
    letters = np.cumsum([len(word) for word in words])
    guessed = np.searchsorted(letters, limits.MAX_LISTED_UNKNOWN_LETTERS)
    return [word[::-1] for word in words[:guessed]] + words[guessed:]


def _delays(calls: Sequence[Call]) -> str:
    delays = [delay for each in calls for delay in each.delays]
    return "; ".join(f"{1000 * each:.0f} ms" for each in np.percentile(delays, [50, 99, 100]))


if __name__ == "__main__":
    main()
