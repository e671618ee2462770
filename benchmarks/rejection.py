"""Whether `ok` means that the speaker said it: `python -m benchmarks.rejection`.

Figures are for the speakers that the confidence was not fitted on, unless a row says "all".
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import click
import numpy as np
from attrs import evolve, frozen
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from benchmarks.harness.corpora import SAMPLE_RATE
from benchmarks.harness.hard_cases import (
    JAPANESE_MODELS,
    YES_NO,
    Case,
    Cases,
    cut_before_the_drink,
    paused_before_the_drink,
)
from benchmarks.harness.tasks import folder_option, print_table
from decoder import Decoder, Result
from decoder.audio.samples import Samples

THRESHOLDS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_CALIBRATION_BINS = 10

Row = list[str]


@frozen
class Trials:
    """Cases with their results. A threshold is applied as the decoder would apply it."""

    heard: Sequence[tuple[Case, Result]]

    def right(self, threshold: float | None = None) -> str:
        own = self._of(foreign=False)
        return share(sum(c.is_right(r) for c, r in _accepted(own, threshold)), len(own))

    def wrong(self, threshold: float | None = None) -> str:
        own = self._of(foreign=False)
        return share(sum(not c.is_right(r) for c, r in _accepted(own, threshold)), len(own))

    def foreign(self, threshold: float | None = None) -> str:
        others = self._of(foreign=True)
        return share(len(_accepted(others, threshold)), len(others))

    def as_they_should_be(self) -> str:
        """Right, or turned away if outside the grammar."""
        count = sum(not r if c.is_foreign else bool(r) and c.is_right(r) for c, r in self.heard)
        return f"{count} of {len(self.heard)}"

    def calibration_error(self) -> float:
        """Among accepted results: the mean gap between confidence and share right, by tenths."""
        accepted = _accepted(self.heard, None)
        confidences = np.array([result.confidence for _, result in accepted])
        gaps = confidences - [case.is_right(result) for case, result in accepted]
        bins = np.minimum(confidences * _CALIBRATION_BINS, _CALIBRATION_BINS - 1).astype(int)
        return float(np.abs(np.bincount(bins, gaps)).sum() / len(accepted))

    def _of(self, foreign: bool) -> list[tuple[Case, Result]]:
        return [(case, result) for case, result in self.heard if case.is_foreign == foreign]


def decoded(cases: Iterable[Case], **options: object) -> Trials:
    cases = tqdm(cases, leave=False, disable=None)
    return Trials([(c, c.decoder(**options).decode(c.samples(), SAMPLE_RATE)) for c in cases])


def held_out(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if not case.is_for_fitting]


def share(part: int, whole: int) -> str:
    return f"{part / whole:.1%}"


def _accepted(
    heard: Sequence[tuple[Case, Result]], threshold: float | None
) -> list[tuple[Case, Result]]:
    if threshold is None:
        return [(case, result) for case, result in heard if result]
    return [(c, r) for c, r in heard if r.tree is not None and r.confidence >= threshold]


def _answers(decoder: Decoder, samples: Samples) -> list[Result]:
    stream = decoder.stream(SAMPLE_RATE)
    return [result for result in stream.feed(samples) + stream.finish() if result]


def _file_rows(cases: Cases, trials: dict[str, Trials]) -> Iterator[Row]:
    coffee, commands = held_out(cases.corpus("coffee")), trials["commands"]
    yield [
        "Coffee orders for a choice taken out of the grammar, accepted",
        trials["misses"].foreign(),
    ]
    for name in ("coffee", "digits", "census"):
        yield [f"{name.title()}: right; wrong yet accepted", _right_and_wrong(trials[name])]
    figures = f"{_right_and_wrong(commands)}; {commands.foreign()}"
    yield ["Commands: right; wrong yet accepted; other words accepted", figures]
    yield [
        "Coffee through the room: right; wrong yet accepted",
        _right_and_wrong(decoded(cases.in_room(coffee))),
    ]
    for snr in (12, 6):
        figures = _right_and_wrong(decoded(cases.in_noise(coffee, snr)))
        yield [f"Coffee at {snr} dB of kitchen noise: right; wrong yet accepted", figures]
    yield [
        "Coffee cut off before the drink, accepted",
        decoded(cut_before_the_drink(coffee)).foreign(),
    ]
    answers = (case for case in cases.corpus("commands") if case.entry.text in ("yes", "no"))
    as_answers = decoded(evolve(case, grammar=YES_NO) for case in held_out(answers))
    yield ["Yes or no: right; wrong yet accepted", _right_and_wrong(as_answers)]
    yield [
        "Digits accepted as yes or no",
        decoded(held_out(cases.foreign("digits", YES_NO))).foreign(),
    ]
    names = ("coffee", "commands", "digits", "census")
    errors = "; ".join(f"{trials[name].calibration_error():.2f}" for name in names)
    yield [f"Calibration error among accepted results: {'; '.join(names)}", errors]
    homes = (decoded(cases.home(language)).as_they_should_be() for language in ("en", "fr"))
    yield ["Home, all: English; French", "; ".join(homes)]
    for model in JAPANESE_MODELS:
        japanese = decoded(cases.japanese(model))
        title = f"Japanese {model}, all (synthetic): right; another grammar's accepted"
        yield [title, f"{japanese.right()}; {japanese.foreign()}"]


def _stream_rows(cases: Cases) -> Iterator[Row]:
    grammars = (YES_NO, cases.folder / "digits/digits.lark", cases.folder / "home/en.lark")
    sounds = {f"{name} noise": cases.noise(name) for name in ("kitchen", "household")}
    sounds["talk, joined"] = np.concatenate([c.samples() for c in cases.foreign("talk", YES_NO)])
    for name, samples in sounds.items():
        counts = (str(len(_answers(Decoder(grammar), samples))) for grammar in grammars)
        yield [f"`listen` to all {name}, answers: yes or no; digits; home", "; ".join(counts)]

    orders = list(paused_before_the_drink(held_out(cases.corpus("coffee")), seconds=1.5))
    verdicts = [list(map(c.is_right, _answers(c.decoder(), c.samples()))) for c in orders]
    whole, wrong = sum(each == [True] for each in verdicts), sum(False in each for each in verdicts)
    figures = f"{share(whole, len(orders))}; {share(wrong, len(orders))}"
    yield ["`listen` to orders with 1.5 s of quiet before the drink: whole; wrong", figures]


def _right_and_wrong(trials: Trials) -> str:
    return f"{trials.right()}; {trials.wrong()}"


def _print_curve(trials: dict[str, Trials]) -> None:
    commands = trials["commands"]
    measures = {
        "Coffee right": trials["coffee"].right,
        "Near misses accepted": trials["misses"].foreign,
        "Commands right": commands.right,
        "Commands wrong": commands.wrong,
        "Other words accepted": commands.foreign,
    }
    rows = ([str(at), *(measure(at) for measure in measures.values())] for at in THRESHOLDS)
    print_table(["Threshold", *measures], rows)


@click.command()
@folder_option
def main(folder: Path) -> None:
    """Print what is accepted with the defaults, and how the threshold trades the errors."""
    cases = Cases(folder)
    with threadpool_limits(limits=1):
        names = ("coffee", "commands", "digits", "census")
        trials = {name: decoded(held_out(cases.corpus(name))) for name in names}
        trials["misses"] = decoded(held_out(cases.near_misses()))
        print_table(
            ["With defaults", "Measured"],
            itertools.chain(_file_rows(cases, trials), _stream_rows(cases)),
        )
    click.echo()
    _print_curve(trials)


if __name__ == "__main__":
    main()
