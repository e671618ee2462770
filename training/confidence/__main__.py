"""Fit the confidence on half the speakers, and write its numbers into the package.

Run `python -m training.confidence KIND` after any change to the scores or to the clues.
"""

from pathlib import Path

import click
from attrs import evolve, frozen
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from benchmarks.harness.hard_cases import Case, Cases
from benchmarks.harness.tasks import folder_option
from decoder.acoustics.interface import AcousticModel, Acoustics
from decoder.audio.samples import Samples
from decoder.recognition.decoder import recogniser_of
from decoder.recognition.verification.calibration import Stage
from decoder.recognition.verification.confidence import network_for, worth_challenging
from decoder.recognition.verification.rivals import RivalClues, rivals_of
from decoder.recognition.verification.stretches import GapClues, Stretch, WordClues, stretches_of
from decoder.recognition.verification.verdict import winning_fragment
from training.confidence import cases as fitting_cases
from training.confidence.fitting import (
    Clues,
    Label,
    fit_stage,
    fitting_half,
    heard,
    label_of,
    stage_text,
    write_calibration,
)
from training.confidence.noisy_or import Shape

# Only mixtures have enough cases, of enough grammars, for more than a weighted sum.
KINDS = {
    "mixtures": (fitting_cases.for_mixtures, Shape(units=6, members=3, decay=4.0)),
    "templates": (fitting_cases.for_templates, Shape(units=0, members=1, decay=3.0)),
    "tokens": (fitting_cases.for_tokens, Shape(units=0, members=1, decay=1.0)),
}


@frozen(kw_only=True)
class Example:
    label: Label
    stretches: list[Stretch]
    model: AcousticModel
    acoustics: Acoustics
    samples: Samples


def example_of(case: Case, weight: float) -> Example | None:
    """None if no threshold could accept it."""
    recogniser = recogniser_of(case.decoder())
    vocabulary = recogniser.vocabulary
    hearing = heard(case, vocabulary.model)
    acoustics = hearing.finish()
    if len(acoustics.features.frames) == 0:
        return None
    findings = recogniser.searcher.search(acoustics)
    if winning_fragment(findings) or not findings.sentences[0].segments:
        return None
    path = findings.sentences[0]
    return Example(
        label=label_of(path, case, weight, vocabulary),
        stretches=stretches_of(path, findings, vocabulary),
        model=vocabulary.model,
        acoustics=acoustics,
        samples=hearing.samples,
    )


def fit_first_stage(examples: list[Example], shape: Shape) -> Stage:
    clues = [{each: each.clues for each in example.stretches} for example in examples]
    stage = fit_stage([example.label for example in examples], clues, shape)
    for example in examples:
        for each in example.stretches:
            example.label.odds[each] = network_for(each, stage).log_odds(each.clues)
    return stage


def clues_with_rivals(example: Example) -> Clues:
    rivals = rivals_of(example.model)
    return {
        each: (*each.clues, *rivals.challenge(each, example.acoustics, example.samples))
        for each in (worth_challenging(example.label.odds) if rivals else ())
    }


@click.command()
@click.argument("kind", type=click.Choice(list(KINDS)))
@folder_option
def main(kind: str, folder: Path) -> None:
    """Fit the confidence for one KIND of scores. `tokens` needs the neural extra."""
    cases_for, shape = KINDS[kind]
    with threadpool_limits(limits=1):
        found = (example_of(*each) for each in fitting_half(cases_for(Cases(folder))))
        examples = list(filter(None, found))
        first = fit_first_stage(examples, shape)
        texts = [stage_text("first", first, WordClues._fields, GapClues._fields)]
        clues = [clues_with_rivals(each) for each in tqdm(examples, leave=False, disable=None)]
        if any(clues):
            labels = [example.label for example in examples]
            second = fit_stage(labels, clues, evolve(shape, units=0, members=1))
            names = (each._fields + RivalClues._fields for each in (WordClues, GapClues))
            texts.append(stage_text("second", second, *names))
    write_calibration(kind, texts)
    click.echo(f"Fitted on {len(examples)} sentences. Run benchmarks.rejection to see the others.")


if __name__ == "__main__":
    main()
