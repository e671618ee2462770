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

from benchmarks.harness.tasks import model_option
from decoder import Decoder, Result
from decoder.acoustics.packaged import DEFAULT_MODEL
from decoder.audio.samples import Samples
from testbed.cases import (
    JAPANESE_MODELS,
    YES_NO,
    Case,
    Cases,
    cut_before_the_drink,
    held_out,
    near_misses,
    paused_before_the_drink,
)
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import SAMPLE_RATE
from testbed.extra_words import beside_a_word, chained, corrected, digit_strings, wanting
from testbed.near_words import Words, sentences, with_near_words

THRESHOLDS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_CALIBRATION_BINS = 10
CORPORA = ("coffee", "census", "commands", "digits", "accents")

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


def share(part: int, whole: int) -> str:
    return f"{part / whole:.1%}"


def _accepted(
    heard: Sequence[tuple[Case, Result]], threshold: float | None
) -> list[tuple[Case, Result]]:
    if threshold is None:
        return [(case, result) for case, result in heard if result]
    return [(c, r) for c, r in heard if r.tree is not None and r.confidence >= threshold]


def streamed_answers(decoder: Decoder, samples: Samples) -> list[Result]:
    stream = decoder.stream(SAMPLE_RATE)
    return [result for result in stream.feed(samples) + stream.finish() if result]


def _accuracy_rows(cases: Cases, trials: dict[str, Trials]) -> Iterator[Row]:
    for name in CORPORA:
        yield [f"{name.capitalize()}: right; wrong yet accepted", _right_and_wrong(trials[name])]
    coffee = held_out(cases.corpus("coffee"))
    answers = (
        case for case in held_out(cases.corpus("commands")) if case.entry.text in ("yes", "no")
    )
    conditions = {
        "Coffee at 12 dB of kitchen noise": cases.in_noise(coffee, 12),
        "Coffee at 6 dB of kitchen noise": cases.in_noise(coffee, 6),
        "Coffee in the recorded room": cases.in_room(coffee),
        "Coffee in a simulated room": cases.in_simulated_room(coffee),
        "Yes or no": (evolve(case, grammar=YES_NO) for case in answers),
    }
    for name, chosen in conditions.items():
        yield [f"{name}: right; wrong yet accepted", _right_and_wrong(decoded(chosen))]
    yield ["English home, all: as it should be", decoded(cases.home("en")).as_they_should_be()]
    errors = "; ".join(f"{trials[name].calibration_error():.2f}" for name in CORPORA)
    yield [f"Calibration error: {'; '.join(CORPORA)}", errors]


def _foreign_rows(cases: Cases, trials: dict[str, Trials]) -> Iterator[Row]:
    yield ["Near misses, accepted", trials["misses"].foreign()]
    yield ["Other single words, accepted as commands", trials["commands"].foreign()]
    conditions = {
        "Digits, accepted as yes or no": held_out(cases.foreign("digits", YES_NO)),
        "Coffee cut off before the drink, accepted": cut_before_the_drink(
            held_out(cases.corpus("coffee"))
        ),
        **more_or_less(cases),
    }
    for name, chosen in conditions.items():
        yield [name, decoded(chosen).foreign()]


def _near_word_rows(cases: Cases) -> Iterator[Row]:
    said = held_out(sentences(cases.folder, cases.model))
    instead, both = zip(*with_near_words(said, Words(cases.folder), each=4), strict=True)
    yield ["Real sentences, each its own grammar: right", decoded(said).right()]
    yield ["The same with a near word in the grammar, accepted", decoded(instead).foreign()]
    yield ["With both near words: right; wrong yet accepted", _right_and_wrong(decoded(both))]


def _opposite_rows(cases: Cases) -> Iterator[Row]:
    from benchmarks.harness.opposites import opposites  # It needs piper-tts.

    lacking, listed = zip(*opposites(cases.model), strict=True)
    yield ["An opposite that the grammar lacks (synthetic), accepted", decoded(lacking).foreign()]
    yield ["The same commands, listed (synthetic): right", decoded(listed).right()]


def more_or_less(cases: Cases) -> dict[str, Iterable[Case]]:
    """The speaker says more than the sentence, or less."""
    coffee, commands = held_out(cases.corpus("coffee")), held_out(cases.corpus("commands"))
    objections = [case for case in commands if case.entry.text in ("no", "stop")]
    strings = digit_strings(held_out(cases.corpus("census") + cases.corpus("accents")))
    own = [case for case in commands if not case.is_foreign]
    return {
        'Coffee with "no" or "stop" beside it, accepted': beside_a_word(coffee, objections),
        "Coffee that the speaker corrects, accepted": corrected(coffee[::2], objections),
        "Two commands in one breath, accepted": chained(own[::4]),
        "Digit strings where one digit more is wanted, accepted": wanting(strings, 1),
        "Digit strings where one digit fewer is wanted, accepted": wanting(strings, -1),
    }


def _stream_rows(cases: Cases) -> Iterator[Row]:
    grammars = (YES_NO, cases.folder / "digits/digits.lark", cases.folder / "home/en.lark")
    decoders = [Decoder(grammar, model=cases.model) for grammar in grammars]
    sounds = {f"{name} noise": cases.noise(name) for name in ("kitchen", "household")}
    sounds["talk, joined"] = np.concatenate([c.samples() for c in cases.foreign("talk", YES_NO)])
    for name, samples in sounds.items():
        counts = (str(len(streamed_answers(decoder, samples))) for decoder in decoders)
        yield [f"`listen` to all {name}, answers: yes or no; digits; home", "; ".join(counts)]

    orders = list(paused_before_the_drink(held_out(cases.corpus("coffee")), seconds=1.5))
    verdicts = [list(map(c.is_right, streamed_answers(c.decoder(), c.samples()))) for c in orders]
    whole, wrong = sum(each == [True] for each in verdicts), sum(False in each for each in verdicts)
    figures = f"{share(whole, len(orders))}; {share(wrong, len(orders))}"
    yield ["`listen` to orders with 1.5 s of quiet before the drink: whole; wrong", figures]


def _other_language_rows(cases: Cases) -> Iterator[Row]:
    yield ["French home, all: as it should be", decoded(cases.home("fr")).as_they_should_be()]
    for model in JAPANESE_MODELS:
        japanese = decoded(cases.japanese(model))
        title = f"Japanese {model}, all (synthetic): right; another grammar's accepted"
        yield [title, f"{japanese.right()}; {japanese.foreign()}"]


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
@model_option
def main(folder: Path, model: str) -> None:
    """Print what is accepted with the defaults, and how the threshold trades the errors.

    With `en-us` it adds the other languages, whose models share its calibration. The
    synthetic commands need `pip install piper-tts`.
    """
    cases = Cases(folder, model)
    hide_notices()
    with threadpool_limits(limits=1):
        trials = {name: decoded(held_out(cases.corpus(name))) for name in CORPORA}
        trials["misses"] = decoded(near_misses(held_out(cases.corpus("coffee"))))
        rows = itertools.chain(
            _accuracy_rows(cases, trials),
            _foreign_rows(cases, trials),
            _near_word_rows(cases),
            _opposite_rows(cases),
            _stream_rows(cases),
            _other_language_rows(cases) if model == DEFAULT_MODEL else (),
        )
        print_table(["With defaults", model], rows)
    click.echo()
    _print_curve(trials)


if __name__ == "__main__":
    main()
