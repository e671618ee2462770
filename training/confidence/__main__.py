"""Fit a model's confidence on half the speakers: `python -m training.confidence MODEL`.

Run it after any change to the model's scores or to the features.
"""

from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import click
from attrs import evolve
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from decoder.acoustics.models import load_model
from decoder.acoustics.neural.model import NeuralModel
from decoder.recognition.verification.calibration import Stage, load_calibration
from testbed.cases import Cases
from testbed.commands import folder_option
from training.confidence.examples import Ear, Trial, example_of, trials_of
from training.confidence.fitting import Weighted, write_calibration
from training.confidence.invented import Inventor
from training.confidence.noisy_or import Shape
from training.confidence.rescoring import fit_rescored_stage
from training.confidence.speech_cases import for_english, for_heads, for_mixtures
from training.confidence.spotting import fit_spotted_stage
from training.confidence.stages import fit_first_stage, fit_rivals_stage
from training.confidence.voice_cases import for_voices

_VOICES = "voices"
_WITH_UNITS = Shape(units=6, members=6, decay=3.0)
_ONLY_A_SUM = Shape(units=0, members=1, decay=3.0)  # where there are too few cases for more
# Rivals tell a head little that is new, and with less decay they do worse in cross-validation.
_CAUTIOUS_SUM = Shape(units=0, members=1, decay=30.0)


class Plan(NamedTuple):
    kinds: Iterable[Weighted]
    first: Shape = _ONLY_A_SUM
    rivals: Shape = _ONLY_A_SUM


def _plan(name: str, folder: Path) -> Plan:
    if name == _VOICES:
        return Plan(for_voices(Cases(folder)))
    cases, model, inventor = Cases(folder, name), load_model(name), Inventor(folder)
    if isinstance(model, NeuralModel):
        kinds = chain(for_english(cases, inventor, has_heard_some=True), for_heads(cases, inventor))
        return Plan(kinds, first=_WITH_UNITS, rivals=_CAUTIOUS_SUM)
    english = for_english(cases, inventor, has_heard_some=False)
    if model.calibration == load_model().calibration:
        return Plan(chain(english, for_mixtures(cases)), first=_WITH_UNITS, rivals=_WITH_UNITS)
    return Plan(english)


@click.command()
@click.argument("model")
@click.option("--rescored", is_flag=True, help="Fit only the stage that judges with Whisper.")
@click.option("--spotted", is_flag=True, help="Fit only the stage for --spot.")
@click.option(
    "--every", type=click.IntRange(1), default=1, metavar="N", help="Take every Nth case."
)
@folder_option
def main(model: str, rescored: bool, spotted: bool, every: int, folder: Path) -> None:
    """Fit the confidence of a MODEL, and write it into that model's calibration.

    `en-us` stands for all Sphinx and HTK models, a CTC network for all that spell, and `voices`
    for enrolled words.
    """
    with threadpool_limits(limits=1):
        if spotted:
            path, parts = (
                load_model(model).calibration,
                {"spotted": fit_spotted_stage(model, folder)},
            )
        else:
            plan = _plan(model, folder)
            trials = list(trials_of(plan.kinds, every))
            path = load_model(trials[0].case.model).calibration
            parts = (
                {"rescored": fit_rescored_stage(trials)} if rescored else _own_stages(trials, plan)
            )
    write_calibration(path, evolve(load_calibration(path), **parts))
    click.echo(f"Wrote {path}. Run benchmarks.rejection to see how it does on other speakers.")


def _own_stages(trials: list[Trial], plan: Plan) -> dict[str, Stage | None]:
    ear = Ear()
    progress = tqdm(trials, desc="Decoding", leave=False, disable=None)
    examples = list(filter(None, (example_of(each, ear) for each in progress)))
    first = fit_first_stage(examples, plan.first)
    return {"first": first, "rivals": fit_rivals_stage(examples, plan.rivals)}


if __name__ == "__main__":
    main()
