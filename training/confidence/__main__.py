"""Fit a model's confidence on half the speakers: `python -m training.confidence MODEL`.

Run it after any change to the model's scores or to the features.
"""

from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import click
from attrs import asdict, evolve
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from benchmarks.harness.hard_cases import Cases
from benchmarks.harness.tasks import folder_option
from decoder.acoustics.models import load_model
from decoder.acoustics.neural.model import NeuralModel
from decoder.recognition.verification.calibration import load_calibration
from training.confidence.examples import Ear, Trial, example_of, trials_of
from training.confidence.fitting import Weighted, write_stages
from training.confidence.noisy_or import Shape
from training.confidence.rescoring import fit_rescored_stage
from training.confidence.speech_cases import for_busy_places, for_english, for_mixtures
from training.confidence.stages import fit_first_stage, fit_rivals_stage
from training.confidence.voice_cases import for_voices

_VOICES = "voices"
_WITH_UNITS = Shape(units=6, members=3, decay=3.0)
_ONLY_A_SUM = Shape(units=0, members=1, decay=2.0)  # for few cases, or few grammars
_ENOUGH_FOR_UNITS = 3_000  # sentences


def _kinds(model: str, folder: Path) -> Iterable[Weighted]:
    if model == _VOICES:
        return for_voices(Cases(folder))
    cases = Cases(folder, model)
    if load_model(model).calibration == load_model().calibration:
        return chain(for_english(cases, has_heard_some=False), for_mixtures(cases))
    if isinstance(load_model(model), NeuralModel):
        return chain(for_english(cases, has_heard_some=True), for_busy_places(cases))
    return for_english(cases, has_heard_some=False)


@click.command()
@click.argument("model")
@click.option("--rescored", is_flag=True, help="Fit only the stage that judges with Whisper.")
@click.option(
    "--every", type=click.IntRange(1), default=1, metavar="N", help="Take every Nth case."
)
@folder_option
def main(model: str, rescored: bool, every: int, folder: Path) -> None:
    """Fit the confidence of a MODEL, and write it into that model's calibration.

    `en-us` stands for all Sphinx and HTK models, a CTC network for all that spell, and `voices`
    for enrolled words.
    """
    with threadpool_limits(limits=1):
        trials = list(trials_of(_kinds(model, folder), every))
        path = _calibration_path(trials[0])
        calibration = load_calibration(path)
        if rescored:
            calibration = evolve(calibration, rescored=fit_rescored_stage(trials))
        else:
            ear = Ear()
            progress = tqdm(trials, desc="Decoding", leave=False, disable=None)
            examples = list(filter(None, (example_of(each, ear) for each in progress)))
            shape = _WITH_UNITS if len(examples) >= _ENOUGH_FOR_UNITS else _ONLY_A_SUM
            first = fit_first_stage(examples, shape)
            calibration = evolve(calibration, first=first, rivals=fit_rivals_stage(examples))
    write_stages(path, asdict(calibration, recurse=False))
    click.echo(f"Wrote {path}. Run benchmarks.rejection to see how it does on other speakers.")


def _calibration_path(trial: Trial) -> Path:
    return load_model(trial.case.model).calibration


if __name__ == "__main__":
    main()
