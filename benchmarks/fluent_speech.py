"""What allowing for hesitations costs speech that has none: `python -m benchmarks.fluent_speech`.

Each real recording is decoded with the defaults, and by a twin whose search has no hesitations.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from unittest import mock

import click
import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.harness.timing import cpu_seconds
from benchmarks.rejection import CORPORA, Trials
from decoder import Decoder
from decoder.acoustics.models import load_model
from decoder.acoustics.streams import analyse
from decoder.audio.samples import Samples
from decoder.recognition.recogniser import recogniser_of
from decoder.support.arrays import Doubles
from testbed.cases import Case, Cases, held_out
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import SAMPLE_RATE

_HEADER = ["Fluent speech", "Right and accepted", "Wrong yet accepted", "Search time", "Whole time"]
_ROUNDS = 3  # of timing a search, which is so brief that the fastest round must count


def _without_hesitations(case: Case) -> Decoder:
    """No option does just this: an empty list of skip words turns those off too."""
    with mock.patch.object(load_model(case.model), "hesitations", ()):
        return Decoder(case.grammar, model=case.model)


def _search_seconds(samples: Samples, decoders: Sequence[Decoder]) -> Doubles:
    """The network has scored the frames beforehand, so this is the search alone."""
    acoustics = analyse(decoders[0].engine.model, samples)
    searches = [partial(recogniser_of(each).searcher.search, acoustics) for each in decoders]
    return np.min([list(map(cpu_seconds, searches)) for _ in range(_ROUNDS)], axis=0)


def _whole_seconds(samples: Samples, decoders: Sequence[Decoder]) -> Doubles:
    return np.array([cpu_seconds(partial(each.decode, samples, SAMPLE_RATE)) for each in decoders])


def _trials(cases: Sequence[Case], decoder: Decoder) -> Trials:
    return Trials([(case, decoder.decode(case.samples(), SAMPLE_RATE)) for case in cases])


def _row(name: str, cases: Sequence[Case]) -> list[str]:
    decoders = (_without_hesitations(cases[0]), cases[0].decoder())
    before, after = (_trials(cases, each) for each in decoders)
    row = [name, f"{before.right()} → {after.right()}", f"{before.wrong()} → {after.wrong()}"]
    for measure in (_search_seconds, _whole_seconds):
        without, with_them = np.sum([measure(case.samples(), decoders) for case in cases], axis=0)
        row.append(f"{with_them / without - 1:+.0%}")
    return row


@click.command(help=__doc__)
@folder_option
@click.option("--model", default="en-neural", show_default=True)
def main(folder: Path, model: str) -> None:
    hide_notices()
    cases = Cases(folder, model)
    corpora = {name: held_out(cases.corpus(name)) for name in CORPORA}
    with threadpool_limits(limits=1):
        rows = [_row(name, [c for c in own if not c.is_foreign]) for name, own in corpora.items()]
    print_table(_HEADER, rows)


if __name__ == "__main__":
    main()
