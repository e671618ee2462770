"""Fit a model's confidence: `python -m training.confidence MODEL`.

Run it after any change to the model's scores or to the features. It is seeded, and without `--from`
it reads nothing of the calibration that it replaces.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import click
from threadpoolctl import threadpool_limits

from decoder.acoustics.interface import AcousticModel, OwnsCalibration
from decoder.acoustics.models import load_model
from decoder.languages.phonetics.inventory import has_shared_phones
from decoder.recognition.verification.calibration import Calibration, Update, calibration_of
from decoder.recognition.verification.confidence import ACOUSTICS, SPOTTING, WHISPER
from decoder.recognition.verification.hypothesis import Claim
from testbed.cases import Cases, with_model
from testbed.commands import folder_option, hide_notices, print_table
from testbed.speakers import Group
from training.confidence import features, report
from training.confidence.examples import Kind, Listener, of_group
from training.confidence.fitting import fit, write_calibration
from training.confidence.invented import Inventor, english_inventor
from training.confidence.language_cases import language_inventors, language_kinds
from training.confidence.speech_cases import english_kinds, for_gaussians
from training.confidence.spotting_cases import spotted_examples
from training.confidence.voice_cases import voice_kinds
from training.head.alignment import Utterance, split_by_speaker
from training.manifests import aligned_sets

_VOICES = "voices"
# Whisper takes ten times as long as the rest, so it hears few cases, in proportion to their weight.
_WHISPER_SHARE, _WHISPER_LEAST = 0.15, 5
_TALK_SETS = ("books", "readers", "volunteers", "learners")


class _Material(NamedTuple):
    kinds: Iterable[Kind]
    talk: Sequence[Sequence[tuple[Utterance, Group]]]  # some sets, to spot phrases in
    spotter: str  # the name of the model in their language


@click.command(context_settings={"show_default": True})
@click.argument("name", metavar="MODEL")
@click.option(
    "--work",
    type=click.Path(file_okay=False, path_type=Path),
    default="build/heads/manifests",
    help="Where the alignments of the training speech are kept.",
)
@click.option("--every", type=click.IntRange(1), default=1, help="Take only every Nth case.")
@click.option(
    "--from",
    "first",
    type=click.Choice([ACOUSTICS, WHISPER, SPOTTING]),
    default=ACOUSTICS,
    help="Keep the curves of the sources before this one, which do not depend on it.",
)
@folder_option
def main(name: str, work: Path, every: int, first: str, folder: Path) -> None:
    """Fit the calibration of a MODEL, write it, and print what each of its features is worth.

    `en-us` stands for all Sphinx and HTK models, a CTC network for all that spell, and `voices`
    for enrolled words. A head of many languages is fitted once for all of them.
    """
    hide_notices()
    is_multilingual = name != _VOICES and has_shared_phones(load_model(name).units.phones)
    if name == _VOICES:
        material = _Material(voice_kinds(Cases(folder, name)), talk=(), spotter=name)
    else:
        material = (_in_many_languages if is_multilingual else _in_english)(name, folder, work)
    kinds = [kind.every(every) for kind in material.kinds]
    model = load_model(kinds[0].cases[0].model)
    digest = model.digest if isinstance(model, OwnsCalibration) else None
    sources = features.of_model(model)
    kept = _kept(model, list(takewhile(first.__ne__, sources)))
    calibration = Calibration(model=Path(name).name, digest=digest, sources=dict(kept))
    listener = Listener()
    for source, names in list(sources.items())[len(kept) :]:
        calibration.sources[source] = {}  # The source is then asked, but changes nothing.
        if source == SPOTTING:
            examples = list(
                spotted_examples(material.spotter, calibration, material.talk, folder, every)
            )
        elif source == WHISPER:
            few = (
                kind.about(_WHISPER_LEAST + _WHISPER_SHARE * kind.weight / every) for kind in kinds
            )
            examples = list(listener.examples(few, source, calibration))
        else:
            examples = list(listener.examples(kinds, source, calibration))
        calibration.sources[source] = fit(of_group(examples, Group.FIT), names)
        # The table is printed in one go, since another fit may share the terminal.
        rows = list(report.rows(examples, names, calibration.sources[source]))
        click.echo(f"\n{name}, {source}: {len(examples):,} guesses\n")
        print_table(report.HEADER, rows)
    write_calibration(model.calibration, calibration)
    benchmark = "languages" if is_multilingual else "rejection"
    click.echo(f"\nWrote {model.calibration}. Measure it with benchmarks.{benchmark}.")


def _kept(model: AcousticModel, sources: Sequence[str]) -> dict[str, Mapping[Claim, Update]]:
    if missing := [each for each in sources if each not in calibration_of(model).sources]:
        raise click.ClickException(
            f"{model.calibration} has no curves for {missing[0]} that this release can read. "
            "Leave out --from."
        )
    return {each: calibration_of(model).sources[each] for each in sources}


def _in_english(name: str, folder: Path, work: Path) -> _Material:
    kept_back = {each: split_by_speaker(own)[1] for each, own in aligned_sets(folder, work).items()}
    inventor = english_inventor(folder, kept_back)
    talk = [inventor.utterances[each] for each in _TALK_SETS]
    return _Material(_kinds(name, folder, inventor), talk, name)


def _in_many_languages(name: str, folder: Path, work: Path) -> _Material:
    """Only English has enough kept-back speech to spot phrases in."""
    head = str(load_model(name).calibration.parent)
    sets = aligned_sets(folder, work / "languages", languages=True)
    inventors = language_inventors(head, folder, sets)
    talk = list(inventors["en"].utterances.values())
    return _Material(language_kinds(head, Cases(folder), inventors), talk, f"{head}:en")


def _kinds(name: str, folder: Path, inventor: Inventor) -> Iterable[Kind]:
    cases, model = Cases(folder, name), load_model(name)
    kinds = english_kinds(cases, inventor, is_head=isinstance(model, OwnsCalibration))
    english = (kind._replace(cases=with_model(kind.cases, name)) for kind in kinds)
    return for_gaussians(english, cases, inventor) if features.is_gaussian(model) else english


if __name__ == "__main__":
    # Torch is loaded later. It would take every core, and run ten times slower beside another fit.
    os.environ["OMP_NUM_THREADS"] = "1"
    with threadpool_limits(limits=1):
        main()
