"""Wake phrases inside talk, beside PocketSphinx's keyword search: `python -m benchmarks.spotting`.

Everything is streamed, at 10 dB of kitchen noise and with the default threshold.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
import pocketsphinx
from threadpoolctl import threadpool_limits

from benchmarks.rejection import Row, share
from decoder import Decoder, read_manifest
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.audio.speech import frame_levels
from decoder.evaluation.noise import Noise
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import SAMPLE_RATE
from testbed.noises import NOISES

_MODELS = ("en-us", "en-neural-tiny", "en-neural")
_OTHER_PHRASES = (
    *("hey robot", "okay house", "hello kitchen", "wake up", "hey mycroft"),
    *("terminator", "grasshopper", "blueberry", "porcupine", "view glass"),
)
_SNR = 10
_TALK_SAMPLES = 2 * SAMPLE_RATE  # on each side of a phrase
_CHUNK_SAMPLES = SAMPLE_RATE // 10
_PEER_THRESHOLD = 1e-20
_TRIMMED_BELOW_PEAK = 30  # decibels

Spot = Callable[[Samples], Iterator[float]]  # gives the seconds at which each find is reported


class _Trial(NamedTuple):
    samples: Samples
    end: float  # of the phrase, in seconds


def _ours(model: str, phrases: Sequence[str]) -> Spot:
    decoder = Decoder(phrases, model=model, spot=True)

    def spot(samples: Samples) -> Iterator[float]:
        stream = decoder.stream(SAMPLE_RATE)
        for start in range(0, len(samples), _CHUNK_SAMPLES):
            for _ in stream.feed(samples[start : start + _CHUNK_SAMPLES]):
                yield (start + _CHUNK_SAMPLES) / SAMPLE_RATE
        yield from (len(samples) / SAMPLE_RATE for _ in stream.finish())

    return spot


def _peer(phrase: str) -> Spot:
    decoder = pocketsphinx.Decoder(lm=None, kws_threshold=_PEER_THRESHOLD, loglevel="FATAL")
    decoder.add_word("snowboy", "S N OW B OY")
    decoder.add_keyphrase("wake", phrase)
    decoder.activate_search("wake")

    def spot(samples: Samples) -> Iterator[float]:
        pcm = (samples.clip(-1, 1) * (2**15 - 1)).astype(np.int16)
        decoder.start_utt()
        for start in range(0, len(pcm), _CHUNK_SAMPLES):
            decoder.process_raw(pcm[start : start + _CHUNK_SAMPLES].tobytes())
            if decoder.hyp():
                yield (start + _CHUNK_SAMPLES) / SAMPLE_RATE
                decoder.end_utt()
                decoder.start_utt()
        decoder.end_utt()

    return spot


def _trimmed(path: Path) -> Samples:
    """Without the quiet at its ends, and at a standard loudness."""
    samples, hop = load_audio(path, None, SAMPLE_RATE), SAMPLE_RATE // 100
    levels = frame_levels(samples, hop)
    loud = np.flatnonzero(levels > levels.max() - _TRIMMED_BELOW_PEAK)
    cut = samples[max(loud[0] - 3, 0) * hop : (loud[-1] + 4) * hop]
    return cut * (0.05 / cut.std())


def _trials(folder: Path, talks: Sequence[Samples], noise: Noise) -> dict[str, list[_Trial]]:
    trials: dict[str, list[_Trial]] = {}
    long_talks = [each for each in talks if len(each) >= 2 * _TALK_SAMPLES]
    for number, entry in enumerate(read_manifest(folder / "wake" / "manifest.jsonl")):
        talk, phrase = long_talks[number % len(long_talks)], _trimmed(entry.audio)
        before, after = np.array_split(talk, 2)
        joined = np.concatenate([before[-_TALK_SAMPLES:], phrase, after[:_TALK_SAMPLES]])
        end = (_TALK_SAMPLES + len(phrase)) / SAMPLE_RATE
        trials.setdefault(entry.text, []).append(_Trial(noise.added_to(joined, entry.name), end))
    return trials


def _measured(
    spotters: dict[str, Spot], trials: dict[str, list[_Trial]], talk: Samples
) -> tuple[Row, float]:
    """The figures, and the CPU seconds for all the talk."""
    delays = [
        min(
            (at - each.end for at in spotters[phrase](each.samples) if at > each.end - 0.5),
            default=np.inf,
        )
        for phrase in trials
        for each in trials[phrase]
    ]
    found = [each for each in delays if each < np.inf]
    started = time.process_time()
    alarms = [len(list(spot(talk))) for spot in spotters.values()]
    seconds = time.process_time() - started
    late = f"{np.median(found):.2f} s; {max(found):.2f} s"
    return [share(len(found), len(delays)), late, "; ".join(map(str, alarms))], seconds


def _rows(folder: Path, models: Sequence[str]) -> Iterator[Row]:
    noise = Noise(NOISES["kitchen"](folder), _SNR)
    entries = read_manifest(folder / "talk" / "manifest.jsonl")
    talks = [_trimmed(each.audio) for each in entries]
    talk = np.concatenate(
        [noise.added_to(*each) for each in zip(talks, (e.name for e in entries), strict=True)]
    )
    trials = _trials(folder, talks, noise)
    click.echo(f"{len(talk) / SAMPLE_RATE / 60:.0f} minutes of talk; {', '.join(trials)}", err=True)
    figures, peer_seconds = _measured({each: _peer(each) for each in trials}, trials, talk)
    yield ["PocketSphinx", *figures, "", "1"]
    for model in models:
        figures, seconds = _measured({each: _ours(model, [each]) for each in trials}, trials, talk)
        others = len(list(_ours(model, _OTHER_PHRASES)(talk)))
        yield [f"`{model}`", *figures, str(others), f"{seconds / peer_seconds:.2f}"]


@click.command()
@folder_option
@click.option("--model", "models", multiple=True, default=_MODELS, help="Ours; may be repeated.")
def main(folder: Path, models: Sequence[str]) -> None:
    """Print what is found, the false alarms, and the CPU time over PocketSphinx's."""
    hide_notices()
    header = ["Spotter", "Found", "Delay: median; worst", "False alarms", "For ten others", "CPU"]
    with threadpool_limits(limits=1):
        print_table(header, _rows(folder, models))


if __name__ == "__main__":
    main()
