"""The time that `set_words` takes: `python -m benchmarks.word_lists`."""

import statistics
import time
from collections.abc import Callable

import click

from benchmarks.harness.names import made_up_names
from decoder import Decoder, Grammar
from testbed.commands import print_table

_GRAMMAR = 'start: "call" CONTACT\n%declare CONTACT'
_RECORDING = "examples/audio/call.flac"  # synthetic
_TURNS = 5


@click.command()
def main() -> None:
    """Print medians over several turns, each with a new list of two-word names."""
    decoder = Decoder(Grammar.from_text(_GRAMMAR), words={"CONTACT": ["ada lovelace"]})
    decoder.decode(_RECORDING)
    header = ("Names", "`set_words`, ms", "First decode after it, ms", "Second decode, ms")
    print_table(header, (_row(decoder, count) for count in (1_000, 10_000)))


def _row(decoder: Decoder, count: int) -> list[str]:
    turns = []
    for seed in range(_TURNS):
        names = [*made_up_names(count - 1, seed), "ada lovelace"]
        setting = _milliseconds(decoder.set_words, "CONTACT", names)
        turns.append([setting, *(_milliseconds(decoder.decode, _RECORDING) for _ in range(2))])
    medians = map(statistics.median, zip(*turns, strict=True))
    return [f"{count:,}", *(f"{median:.0f}" for median in medians)]


def _milliseconds(function: Callable[..., object], *arguments: object) -> float:
    started = time.process_time()
    function(*arguments)
    return 1000 * (time.process_time() - started)


if __name__ == "__main__":
    main()
