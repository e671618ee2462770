"""What an N-best list finds and what it costs, on coffee: `python -m benchmarks.nbest`."""

import time
from pathlib import Path

import click

from decoder import Decoder
from testbed.commands import folder_option, print_table
from testbed.corpora import SAMPLE_RATE, load_corpus, read_pcm

_LENGTHS = (1, 10)


@click.command()
@folder_option
def main(folder: Path) -> None:
    """Print how often the right order is in the list, and the time relative to one-best."""
    corpus = load_corpus("coffee", folder)
    decoders = {length: Decoder(corpus.lark_grammar, nbest=length) for length in _LENGTHS}
    found, seconds = dict.fromkeys(_LENGTHS, 0), dict.fromkeys(_LENGTHS, 0.0)
    for decoder in decoders.values():
        decoder.decode(corpus.entries[0].audio)
    for entry in corpus.entries:
        samples = read_pcm(entry)
        for length, decoder in decoders.items():
            started = time.process_time()
            result = decoder.decode(samples, SAMPLE_RATE)
            seconds[length] += time.process_time() - started
            found[length] += any(each.slots == entry.slots for each in result.alternatives)

    count = len(corpus.entries)
    rows = ([str(n), f"{found[n] / count:.1%}", f"{seconds[n] / seconds[1]:.2f}"] for n in _LENGTHS)
    print_table(("N", "Right order in the list", "CPU time relative to N = 1"), rows)


if __name__ == "__main__":
    main()
