"""Fit the confidence of rescored results on half the speakers."""

from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from benchmarks.harness.hard_cases import WHISPER, Case, Cases
from benchmarks.harness.tasks import folder_option
from decoder.recognition.connected import needs_second_opinion
from decoder.recognition.decoder import recogniser_of
from decoder.recognition.opinion import HeardClues
from decoder.recognition.verification.confidence import OwnClues, clues_with_opinion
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

SHAPE = Shape(units=4, members=3, decay=2.0)


def example_of(case: Case, weight: float) -> tuple[Label, Clues] | None:
    """None if Whisper is not asked, or finds no sentence."""
    recogniser = recogniser_of(case.decoder(rescore=WHISPER))
    hearing = heard(case, recogniser.vocabulary.model)
    acoustics = hearing.finish()
    if len(acoustics.features.frames) == 0:
        return None
    findings, result = recogniser.first_pass(acoustics, hearing.samples, offset=0.0)
    if not needs_second_opinion(result):
        return None
    findings = recogniser.rescorer.rescore(findings, hearing.samples)
    if findings.opinion is None or not findings.sentences[0].segments:
        return None
    path = findings.sentences[0]
    odds = recogniser.verifier.judge.first_odds(path, findings)
    label = label_of(path, case, weight, recogniser.vocabulary)
    return label, clues_with_opinion(odds, findings.opinion)


@click.command()
@folder_option
def main(folder: Path) -> None:
    """Fit the confidence of rescored results. It needs the rescore extra."""
    with threadpool_limits(limits=1):
        cases = fitting_half(fitting_cases.for_rescoring(Cases(folder)))
        labels, clues = zip(*filter(None, (example_of(*each) for each in cases)), strict=True)
        stage = fit_stage(labels, clues, SHAPE)
    names = OwnClues._fields + HeardClues._fields
    write_calibration("rescoring", [stage_text("first", stage, names, names)])
    click.echo(f"Fitted on {len(labels)} sentences. Run benchmarks.rescoring to see the others.")


if __name__ == "__main__":
    main()
