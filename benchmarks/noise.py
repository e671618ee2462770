"""Accuracy against cost, in quiet and in noise: `python -m benchmarks.noise`."""

import functools
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import click

from benchmarks.harness.peer import PocketSphinx
from benchmarks.harness.trial import CellDecoder, run_trials
from decoder import Result
from decoder.evaluation.noise import Noise
from decoder.evaluation.scores import is_right
from decoder.recognition.options import DEFAULT_THRESHOLD
from decoder.recognition.searcher import Searcher, SearchResult
from testbed.commands import folder_option, print_table
from testbed.corpora import MEASURES, Corpus, Heard, Pcm, load_corpus, read_pcm
from testbed.noises import NOISES

_PEER = "pocketsphinx"
_CTC = {"model": "facebook/wav2vec2-base-960h"}
_OPTIONS = {"en-us": {}, "en-neural": {"model": "en-neural"}, "ctc": _CTC}
_SETTINGS = (_PEER, *_OPTIONS)
_CLEAN = "clean"


class _WatchedDecoder(CellDecoder):
    """With rejection off. It keeps its results, and times the search apart."""

    def __init__(self, corpus: Corpus, **options: Any) -> None:
        super().__init__(corpus, reject=False, **options)
        self.results: list[Result] = []
        self.search_seconds = 0.0

    def decode(self, samples: Pcm) -> tuple[Result, float]:
        search, seconds = Searcher.search, []

        def timed_search(*arguments: Any) -> SearchResult:
            started = time.process_time()
            search_result = search(*arguments)
            seconds.append(time.process_time() - started)
            return search_result

        with mock.patch.object(Searcher, "search", timed_search):
            return super().decode(samples), sum(seconds)

    def interpret(self, timed: tuple[Result, float]) -> Heard:
        result, seconds = timed
        self.results.append(result)
        self.search_seconds += seconds
        return super().interpret(result)


def _measure(corpus: Corpus, setting: str, noise: Noise | None) -> list[str]:
    read = functools.partial(read_pcm, noise=noise)
    if setting == _PEER:
        (trial,) = run_trials(corpus, [PocketSphinx(corpus)], read)
        turned_away = search_share = "-"
    else:
        options = _OPTIONS[setting]
        watched = _WatchedDecoder(corpus, **options)
        (trial,) = run_trials(corpus, [watched], read)
        turned_away = _turned_away(corpus, watched.results)
        share = watched.search_seconds / trial.cpu_seconds
        search_share = f"{share:.1%}" if "model" in options else "-"
    score = corpus.score(trial.answers)
    return [f"{score:.1%}", turned_away, f"{trial.real_time_factor:.4f}", search_share]


def _turned_away(corpus: Corpus, results: list[Result]) -> str:
    pairs = zip(corpus.entries, results, strict=True)
    right = [result for entry, result in pairs if is_right(entry, result)]
    doubted = sum(result.confidence < DEFAULT_THRESHOLD for result in right)
    return f"{doubted / len(right):.1%} ({doubted} of {len(right)})" if right else "-"


def _conditions(
    folder: Path, kinds: tuple[str, ...], levels: list[float | None]
) -> Iterator[tuple[str, Noise | None]]:
    for snr in levels:
        if snr is None:
            yield _CLEAN, None
            continue
        for kind in kinds:
            yield f"{kind}, {snr:g} dB", Noise(NOISES[kind](folder), snr)


def _read_levels(text: str) -> list[float | None]:
    return [None if level == _CLEAN else float(level) for level in text.split(",")]


@click.command(context_settings={"show_default": True})
@folder_option
@click.option("--corpus", "name", type=click.Choice(list(MEASURES)), default="coffee")
@click.option(
    "--setting", "settings", type=click.Choice(_SETTINGS), multiple=True, default=_SETTINGS
)
@click.option(
    "--noise", "kinds", type=click.Choice(list(NOISES)), multiple=True, default=["kitchen"]
)
@click.option(
    "--snr",
    "levels",
    type=_read_levels,
    metavar="DB,...",
    help="Levels of noise.  [default: clean,12,6 for coffee, and clean for the others]",
)
@click.option(
    "--every", type=click.IntRange(min=1), default=1, metavar="N", help="Take every Nth recording."
)
def main(
    folder: Path,
    name: str,
    settings: tuple[str, ...],
    kinds: tuple[str, ...],
    levels: list[float | None] | None,
    every: int,
) -> None:
    """Print a row for each setting and noise, with rejection off and on one thread."""
    corpus = load_corpus(name, folder, every)
    levels = levels or ([None, 12, 6] if name == "coffee" else [None])
    conditions = list(_conditions(folder, kinds, levels))
    header = [
        "setting",
        "noise",
        f"{corpus.measure.value} ({len(corpus.entries)} recordings)",
        "right, but below the threshold",
        "CPU s per audio s",
        "search's share",
    ]
    rows = (
        [setting, condition, *_measure(corpus, setting, noise)]
        for setting in settings
        for condition, noise in conditions
    )
    print_table(header, rows)


if __name__ == "__main__":
    main()
