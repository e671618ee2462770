"""Home Assistant's whole grammar, through the server: `python -m benchmarks.home_assistant`."""

import asyncio
import itertools
import json
import os
import random
import re
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np

from benchmarks.harness.meaning import Meaning
from benchmarks.harness.names import made_up_names
from decoder import read_manifest
from decoder.audio.reading import load_audio
from testbed.commands import folder_option, print_table
from tests.support.stand_in import TOKEN, StandIn
from tests.support.wyoming_client import Server, describe, send_bytes, serving, transcribe

_ENGLISH = "builtin:home-assistant/en"
_DOMAINS = ("light", "switch", "sensor", "cover", "fan", "lock", "media_player", "scene")
_CLIENTS = 8
_MANY_NAMES = 2000
_BROKEN = (
    b"GET / HTTP/1.1\r\n\r\n",
    b'{"type": "audio-chunk", "payload_length": 9999999999}\n',
    b'{"type": "audio-chunk", "data": {"rate": 0, "width": 2, "channels": 1}}\n',
    b'{"type": "audio-chunk", "data": {"rate": 16000, "width": 2, "channels": 1}}\n[]\n',
)

Row = tuple[str, str]


@click.command()
@folder_option
@click.option("--model", default="en-neural", show_default=True, help="The model for English.")
@click.option("--rescore", metavar="MODEL", help="Measure only accuracy, with this Whisper model.")
@click.option("--requests", default=5000, show_default=True, help="For the test of endurance.")
def main(folder: Path, model: str, rescore: str | None, requests: int) -> None:
    french = ["--rescore", rescore] if rescore else []
    english = [*french, "--model", model]
    rows = [_accuracy(folder, "en", english), _accuracy(folder, "en", english, _MANY_NAMES)]
    rows.append(_accuracy(folder, "fr", french))
    if not rescore:
        rows += [_large_home(folder, english), _endurance(requests)]
    print_table(("Through the server", "Measured"), itertools.chain(*rows))


def _pcm(path: Path) -> bytes:
    return (32767 * load_audio(path, None, 16_000)).astype("<i2").tobytes()


def _texts(server: Server, recordings: Sequence[bytes]) -> list[str]:
    return [asyncio.run(transcribe(server.uri, audio)).text for audio in recordings]


def _made_up_entities(count: int) -> list[dict[str, str]]:
    pairs = zip(made_up_names(count, 0), itertools.cycle(_DOMAINS))
    return [{"name": name, "domain": domain} for name, domain in pairs]


def _accuracy(
    folder: Path, language: str, options: list[str], more_names: int = 0
) -> Iterator[Row]:
    home = json.loads((folder / "home" / f"{language}.home.json").read_text("utf-8"))
    lines = (folder / "home" / f"{language}.jsonl").read_text("utf-8").splitlines()
    labels = [json.loads(line) for line in lines]
    home["entities"] += _made_up_entities(more_names)
    meaning, scratch = Meaning(language, home), tempfile.TemporaryDirectory()
    path = Path(scratch.name, "home.json")
    path.write_text(json.dumps(home))
    with scratch, serving(f"builtin:home-assistant/{language}", "--home", path, *options) as server:
        texts = _texts(server, [_pcm(folder / "home" / each["audio_filepath"]) for each in labels])
        said = [meaning(label.get("written", "")) for label in labels]
        right = sum(
            each is not None and each == meaning(text)
            for each, text in zip(said, texts, strict=True)
        )
        wrong = sum(map(bool, texts)) - right
        known = sum(each is not None for each in said)
        title = f"Home ({language})" + (f" with {more_names:,} more names" if more_names else "")
        yield f"{title}: right; wrong yet accepted", f"{right} of {known}; {wrong}"
        if language == "en" and not more_names:
            talk = [_pcm(entry.audio) for entry in read_manifest(folder / "talk/manifest.jsonl")]
            yield "Talk, accepted", f"{sum(map(bool, _texts(server, talk)))} of {len(talk)}"


def _large_home(folder: Path, options: list[str]) -> Iterator[Row]:
    home = json.loads((folder / "home/en.home.json").read_text("utf-8"))
    entities = enumerate([*home["entities"], *_made_up_entities(1000)][:1000])
    names = {f"{each['domain']}.e{number}": each["name"] for number, each in entities}
    recordings = [_pcm(entry.audio) for entry in read_manifest(folder / "home/en.jsonl")]
    os.environ["HASS_TOKEN"] = TOKEN
    started = time.monotonic()
    with (
        StandIn(names, home["areas"]) as hass,
        serving(_ENGLISH, "--home", hass.url, *options) as server,
    ):
        yield "Ready, with 1,000 entities", f"{time.monotonic() - started:.1f} s"
        answers = [
            asyncio.run(transcribe(server.uri, audio, in_real_time=True)) for audio in recordings
        ]
        median, high = 1000 * np.percentile([answer.seconds for answer in answers], (50, 95))
        measure = "From `audio-stop` to the transcript, in real time: median; 95th percentile"
        yield measure, f"{median:.0f} ms; {high:.0f} ms"
        together, slowest = asyncio.run(_at_once(server, recordings))
        same = sum(one == other.text for one, other in zip(together, answers, strict=True))
        yield f"{_CLIENTS} clients at once, the same text as alone", f"{same} of {len(answers)}"
        yield "The slowest `describe` meanwhile", f"{1000 * slowest:.0f} ms"
        yield from _beside_a_long_request(server, folder, recordings[0])
        started = time.monotonic()
        hass.rename(next(iter(names)), "Night Light")
        server.wait_for("in force")
        yield "A changed name in force", f"{time.monotonic() - started:.2f} s"


def _beside_a_long_request(server: Server, folder: Path, short: bytes) -> Iterator[Row]:
    """Each is sent all at once, and the long one is talk in kitchen noise."""
    talk = b"".join(
        _pcm(entry.audio) for entry in read_manifest(folder / "talk/manifest.jsonl")[:4]
    )
    parts = (
        np.frombuffer(each, "<i2")[: 30 * 16_000]
        for each in (talk, _pcm(folder / "noise/kitchen.flac"))
    )
    long = sum(each // 2 for each in parts).tobytes()

    async def beside() -> tuple[float, float]:
        slow = asyncio.create_task(transcribe(server.uri, long))
        await asyncio.sleep(0.2)
        return (await transcribe(server.uri, short)).seconds, (await slow).seconds

    alone = np.median([asyncio.run(transcribe(server.uri, short)).seconds for _ in range(3)])
    together, slow = np.median([asyncio.run(beside()) for _ in range(3)], axis=0)
    times = "; ".join(f"{each:.2f} s" for each in (alone, together, slow))
    yield "A short request alone; beside a noisy one of 30 s; that one", times
    yield "Peak memory until then", f"{_megabytes(server, 'VmHWM')} MB"


def _megabytes(server: Server, measure: str) -> int:
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.findall(rf"{measure}:\s*(\d+)", status)[0]) // 1024


async def _at_once(server: Server, recordings: Sequence[bytes]) -> tuple[list[str], float]:
    places = asyncio.Semaphore(_CLIENTS)

    async def one(audio: bytes) -> str:
        async with places:
            return (await transcribe(server.uri, audio)).text

    texts, slowest = asyncio.gather(*map(one, recordings)), 0.0
    while not texts.done():
        await asyncio.sleep(0.05)
        started = time.monotonic()
        await describe(server.uri)
        slowest = max(slowest, time.monotonic() - started)
    return await texts, slowest


def _endurance(count: int) -> Iterator[Row]:
    """On a synthetic word and a small grammar, so that thousands of requests take minutes."""
    audio, draw = _pcm(Path("builtin:yes.flac")), random.Random(0)
    memory, texts = [], []
    with serving("builtin:yes_no") as server:
        for number in range(1, count + 1):
            if draw.random() < 0.1:
                asyncio.run(send_bytes(server.uri, draw.choice(_BROKEN)))
            else:
                texts += _texts(server, [audio])
            if number % (count // 5) == 0:
                memory.append(str(_megabytes(server, "VmRSS")))
    yield (
        f"{count:,} requests, a tenth broken: the rest right",
        f"{texts.count('yes') / len(texts):.1%}",
    )
    yield "Memory after each fifth of them", f"{', '.join(memory)} MB"


if __name__ == "__main__":
    main()
