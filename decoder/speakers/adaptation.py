"""From recordings to a saved profile, which must first prove itself on unheard ones."""

import logging
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from attrs import frozen
from tqdm import tqdm

from decoder import limits
from decoder.acoustics.adaptation.profile import MixtureModel, Profile, as_mixture_model
from decoder.audio.manifest import read_manifest
from decoder.audio.reading import AudioSource, load_audio, name_of
from decoder.errors import AudioError, ModelError, OptionError
from decoder.evaluation.scores import TextScore
from decoder.evaluation.wording import is_same
from decoder.languages.record import HumanLanguage
from decoder.languages.registry import for_text
from decoder.recognition.decoder import Decoder
from decoder.recognition.result import Result
from decoder.speakers.lessons import Lesson, MismatchError, learn, lesson_of, mismatched
from decoder.support.paths import FilePath

Recordings = Iterable[tuple[str | None, AudioSource]]

_Step = TypeVar("_Step")

_FOLDS = 5


@frozen(kw_only=True)
class Adaptation:
    """What a profile does for recordings that were held out, in turn, from learning it."""

    recordings: int
    left_out: tuple[str, ...]  # the names of those that were not used
    right_before: int  # recordings that were accepted with their own text
    right_after: int
    words: int
    word_errors_before: int  # in the best guesses, accepted or not
    word_errors_after: int


def adapt(
    path: FilePath,
    decoder: Decoder,
    recordings: FilePath | Recordings,
    sample_rate: int | None = None,
) -> Adaptation:
    """Learn one speaker, and write the profile to `path`, for `Decoder(speaker=path)`.

    `recordings` is a manifest, or pairs of a text and its audio. Arrays need their `sample_rate`.
    One that cannot be read or does not match its text is left out, with a warning.

    Raises:
        AudioError: Fewer than two recordings can be used.
        ModelError: The model cannot adapt, or the profile would make things worse.
    """
    check_adaptable(Path(path), decoder)
    if isinstance(recordings, str | os.PathLike):
        recordings = [(entry.text, entry.audio) for entry in read_manifest(recordings)]
    lessons, left_out = _read_lessons(decoder, recordings, sample_rate)
    if len(lessons) < 2:
        raise AudioError(
            f"{path}: adapting needs two recordings that match their texts, and has "
            f"{len(lessons)}. Record more."
        )
    report = _try_out(decoder, lessons, left_out)
    if (
        report.word_errors_after - report.word_errors_before
        > report.right_after - report.right_before
    ):
        raise ModelError(
            f"{path}: not saved, since the profile makes things worse. Of {report.recordings} "
            f"recordings, {report.right_before} were right before and {report.right_after} after, "
            f"with {report.word_errors_before} and {report.word_errors_after} word errors. "
            "Add more recordings, all of one speaker."
        )
    learn(_adaptable_model(decoder), lessons).save(Path(path))
    return report


def check_adaptable(path: Path, decoder: Decoder) -> None:
    """Whatever can fail before anyone is asked to speak."""
    if not isinstance(decoder, Decoder):
        raise OptionError("adapt needs a Decoder. Pass Decoder(grammar) after the profile's path.")
    _adaptable_model(decoder)
    if not path.parent.is_dir():
        raise ModelError(f"{path}: there is no folder {path.parent}. Make it first.")
    if path.exists():
        try:
            Profile.load(path)
        except ModelError as cause:
            raise ModelError(
                f"{path}: this file is no profile that can be read, so it is not replaced. "
                "Name a new file, such as me.speaker."
            ) from cause


def _adaptable_model(decoder: Decoder) -> MixtureModel:
    if decoder.engine.options.speaker is not None:
        raise OptionError("A profile starts from the model as it is. Leave out speaker=.")
    return as_mixture_model(decoder.engine.model)


def _read_lessons(
    decoder: Decoder, recordings: Recordings, sample_rate: int | None
) -> tuple[list[Lesson], tuple[str, ...]]:
    model, vocabulary = _adaptable_model(decoder), decoder.engine.vocabulary
    lessons, reasons = [], []
    seconds = 0.0
    for number, (text, audio) in enumerate(_with_progress(recordings, "Aligning"), start=1):
        name = name_of(audio, number)
        try:
            samples = load_audio(audio, sample_rate, model.sample_rate)
            lessons.append(lesson_of(name, text or "", samples, vocabulary, model))
            seconds += len(samples) / model.sample_rate
        except (AudioError, MismatchError) as fault:
            reasons.append((name, str(fault).removeprefix(f"{name}: ")))
        if seconds > limits.MAX_ADAPTING_SECONDS:
            raise AudioError(
                f"{name}: with this one the recordings last over {limits.MAX_ADAPTING_SECONDS} "
                "seconds. Give fewer; a minute is plenty."
            )
    unlike = mismatched(model, lessons)
    reasons += [(each.name, f'it does not sound like "{each.text}".') for each in unlike]
    for name, reason in reasons:
        logging.getLogger("decoder").warning(f"{name} is left out: {reason}")
    return [each for each in lessons if each not in unlike], tuple(name for name, _ in reasons)


def _try_out(decoder: Decoder, lessons: Sequence[Lesson], left_out: tuple[str, ...]) -> Adaptation:
    model = _adaptable_model(decoder)
    in_order = sorted(
        lessons, key=lambda each: each.text
    )  # takes of one text go to different folds
    before: dict[Lesson, Result] = {}
    after: dict[Lesson, Result] = {}
    for fold in _with_progress(range(min(_FOLDS, len(lessons))), "Testing"):
        held_out = in_order[fold::_FOLDS]
        profile = learn(model, [each for each in lessons if each not in held_out])
        adapted = decoder.engine.with_profile(profile)
        for lesson in held_out:
            before[lesson] = decoder.engine.decode(lesson.samples)
            after[lesson] = adapted.decode(lesson.samples)
    language = for_text(decoder.engine.vocabulary.language)
    return Adaptation(
        recordings=len(lessons),
        left_out=left_out,
        right_before=_count_right(before, language),
        right_after=_count_right(after, language),
        words=_text_score(before, language).words,
        word_errors_before=_text_score(before, language).word_errors,
        word_errors_after=_text_score(after, language).word_errors,
    )


def _with_progress(steps: Iterable[_Step], work: str) -> Iterable[_Step]:
    """The bar shows only on a terminal."""
    return tqdm(steps, desc=work, leave=False, disable=None)


def _count_right(results: dict[Lesson, Result], language: HumanLanguage) -> int:
    return sum(
        is_same(lesson.text, result.text, language) for lesson, result in results.items() if result
    )


def _text_score(results: dict[Lesson, Result], language: HumanLanguage) -> TextScore:
    score = TextScore()
    for lesson, result in results.items():
        score.add(lesson.text, result.text, language)
    return score
