"""Fit a model's confidence: `python -m training.confidence MODEL`.

Run it after any change to the model's scores or to the features. It is seeded, and reads nothing of
the calibration that it replaces.
"""

from collections.abc import Iterable
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from decoder.acoustics.interface import OwnsCalibration
from decoder.acoustics.models import load_model
from decoder.recognition.verification.calibration import Calibration
from decoder.recognition.verification.confidence import SPOTTING, WHISPER
from testbed.cases import Cases, with_model
from testbed.commands import folder_option, hide_notices, print_table
from testbed.speakers import Group
from training.confidence import features, report
from training.confidence.examples import Kind, Listener, of_group
from training.confidence.fitting import fit, write_calibration
from training.confidence.invented import Inventor
from training.confidence.speech_cases import english_kinds, for_gaussians
from training.confidence.spotting_cases import spotted_examples
from training.confidence.voice_cases import voice_kinds
from training.head.alignment import split_by_speaker
from training.manifests import aligned_sets

_VOICES = "voices"
# Whisper takes ten times as long as the rest, so it hears few cases, in proportion to their weight.
_WHISPER_SHARE, _WHISPER_LEAST = 0.15, 5


@click.command(context_settings={"show_default": True})
@click.argument("name", metavar="MODEL")
@click.option(
    "--work",
    type=click.Path(file_okay=False, path_type=Path),
    default="build/heads/manifests",
    help="Where the alignments of the training speech are kept.",
)
@click.option("--every", type=click.IntRange(1), default=1, help="Take only every Nth case.")
@folder_option
def main(name: str, work: Path, every: int, folder: Path) -> None:
    """Fit the calibration of a MODEL, write it, and print what each of its features is worth.

    `en-us` stands for all Sphinx and HTK models, a CTC network for all that spell, and `voices`
    for enrolled words.
    """
    hide_notices()
    kept_back = {each: split_by_speaker(own)[1] for each, own in aligned_sets(folder, work).items()}
    inventor = Inventor(folder, kept_back)
    kinds = [kind.every(every) for kind in _kinds(name, folder, inventor)]
    model = load_model(kinds[0].cases[0].model)
    digest = model.digest if isinstance(model, OwnsCalibration) else None
    calibration = Calibration(model=Path(name).name, digest=digest, sources={})
    listener = Listener()
    for source, names in features.of_model(model).items():
        calibration.sources[source] = {}  # The source is then asked, but changes nothing.
        if source == SPOTTING:
            examples = list(spotted_examples(name, calibration, inventor, folder, every))
        elif source == WHISPER:
            few = (
                kind.about(_WHISPER_LEAST + _WHISPER_SHARE * kind.weight / every) for kind in kinds
            )
            examples = list(listener.examples(few, source, calibration))
        else:
            examples = list(listener.examples(kinds, source, calibration))
        calibration.sources[source] = fit(of_group(examples, Group.FIT), names)
        click.echo(f"\n{name}, {source}: {len(examples):,} guesses\n")
        print_table(report.HEADER, report.rows(examples, names))
    write_calibration(model.calibration, calibration)
    click.echo(f"\nWrote {model.calibration}. Measure it with benchmarks.rejection.")


def _kinds(name: str, folder: Path, inventor: Inventor) -> Iterable[Kind]:
    cases = Cases(folder, name)
    if name == _VOICES:
        return voice_kinds(cases)
    model = load_model(name)
    kinds = english_kinds(cases, inventor, is_head=isinstance(model, OwnsCalibration))
    english = (kind._replace(cases=with_model(kind.cases, name)) for kind in kinds)
    return for_gaussians(english, cases, inventor) if features.is_gaussian(model) else english


if __name__ == "__main__":
    with threadpool_limits(limits=1):
        main()
