"""Accuracy against cost, in quiet and in noise: `python -m benchmarks.noise`."""

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from benchmarks.harness.peer import PocketSphinx
from benchmarks.harness.trial import CellDecoder, right_and_wrong, run_trials
from decoder.evaluation.noise import Noise
from testbed.cases import held_out_corpus
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import MEASURES, Corpus, read_pcm
from testbed.noises import NOISES

_MODELS = ("en-us", "en-neural", "facebook/wav2vec2-base-960h")
_CLEAN = "clean"


def _row(corpus: Corpus, models: Sequence[str], noise: Noise | None) -> list[str]:
    recognisers = [PocketSphinx(corpus), *(CellDecoder(corpus, model=each) for each in models)]
    trials = run_trials(corpus, recognisers, functools.partial(read_pcm, noise=noise))
    peer = trials[0].cpu_seconds
    return [f"{right_and_wrong(corpus, each)}; {peer / each.cpu_seconds:.2f}" for each in trials]


def _conditions(
    folder: Path, kinds: Sequence[str], levels: Sequence[float | None]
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
@click.option("--model", "models", multiple=True, default=_MODELS, help="Ours; may be repeated.")
@click.option(
    "--noise", "kinds", type=click.Choice(list(NOISES)), multiple=True, default=["kitchen"]
)
@click.option(
    "--snr",
    "levels",
    type=_read_levels,
    default=f"{_CLEAN},12,6",
    metavar="DB,...",
    help="Levels of noise.",
)
@click.option(
    "--every", type=click.IntRange(min=1), default=1, metavar="N", help="Take every Nth recording."
)
def main(
    folder: Path,
    name: str,
    models: Sequence[str],
    kinds: Sequence[str],
    levels: Sequence[float | None],
    every: int,
) -> None:
    """For each noise, print the shares right and wrongly accepted, and the relative speed."""
    hide_notices()
    corpus = held_out_corpus(name, folder, every)
    conditions = _conditions(folder, kinds, levels)
    rows = ([title, *_row(corpus, models, noise)] for title, noise in conditions)
    print_table([f"{len(corpus.entries)} recordings", "PocketSphinx", *models], rows)


if __name__ == "__main__":
    main()
