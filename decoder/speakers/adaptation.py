"""From recordings to a saved profile, which must first prove itself on unheard ones."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from attrs import frozen
from threadpoolctl import threadpool_limits

from decoder import limits
from decoder.acoustics.adaptation.mixture_profile import MixtureModel
from decoder.acoustics.adaptation.profile import load_profile
from decoder.audio.manifest import Entry, read_manifest
from decoder.audio.reading import AudioSource, load_audio, name_of
from decoder.errors import AudioError, ModelError, OptionError
from decoder.languages.registry import for_text
from decoder.recognition.decoder import Decoder
from decoder.recognition.engine import Engine
from decoder.recognition.vocabulary import Vocabulary
from decoder.speakers.mixture_adapter import MixtureAdapter
from decoder.speakers.takes import Adapter, AnyProfile, AnyTake, MismatchError, take_of
from decoder.speakers.trial import best_of, cross_validated, with_progress
from decoder.support.paths import FilePath

Recording = Entry | tuple[str | None, AudioSource]


@frozen(kw_only=True)
class Adaptation:
    """What a profile does for recordings that were held out, in turn, from learning it."""

    recordings: int
    left_out: tuple[str, ...]  # the names of those that were not used
    right_before: int  # recordings that were accepted with their own text
    right_after: int
    wrong_before: int = 0  # recordings that were accepted with another text
    wrong_after: int = 0
    words: int
    word_errors_before: int  # in the best guesses, accepted or not
    word_errors_after: int


def adapt(
    path: FilePath,
    decoder: Decoder,
    recordings: FilePath | Iterable[Recording],
    sample_rate: int | None = None,
) -> Adaptation:
    """Learn from recordings, and write the profile to `path`, for `Decoder(speaker=path)`.

    A neural model learns one speaker or many. A Sphinx or HTK model learns one.

    `recordings` is a manifest, some of its entries, or pairs of a text and its audio. Arrays need
    their `sample_rate`. One that cannot be read or does not match its text is left out, with a
    warning.

    Raises:
        AudioError: Fewer than two recordings can be used.
        ModelError: The model cannot adapt, or the profile would make things worse.
    """
    adapter, vocabulary = checked_adapter(Path(path), decoder), decoder.engine.vocabulary
    if isinstance(recordings, str | os.PathLike):
        recordings = read_manifest(recordings)
    with threadpool_limits(limits=1):  # On matrices this small, more threads only spin.
        takes, left_out = _aligned_takes(adapter, vocabulary, recordings, sample_rate)
        if len(takes) < 2:
            raise AudioError(
                f"{path}: adapting needs two recordings that match their texts, and has "
                f"{len(takes)}. Record more."
            )
        before, tallies = cross_validated(adapter, takes, for_text(vocabulary.language))
        best = best_of(tallies, before)
        after = tallies[best]
        if after.errors > before.errors:
            raise ModelError(
                f"{path}: not saved, since the profile makes things worse. Of {len(takes)} "
                f"recordings, {before.right} were right before and {after.right} after, with "
                f"{before.guesses.word_errors} and {after.guesses.word_errors} word errors. "
                "Check the texts, and add more recordings or keep to those of one speaker."
            )
        adapter.learners[best](takes).save(Path(path))
    return Adaptation(
        recordings=len(takes),
        left_out=left_out,
        right_before=before.right,
        right_after=after.right,
        wrong_before=before.wrong,
        wrong_after=after.wrong,
        words=before.guesses.words,
        word_errors_before=before.guesses.word_errors,
        word_errors_after=after.guesses.word_errors,
    )


def checked_adapter(path: Path, decoder: Decoder) -> Adapter[Any, Any]:
    """This raises whatever can fail before anyone is asked to speak."""
    if not isinstance(decoder, Decoder):
        raise OptionError("adapt needs a Decoder. Pass Decoder(grammar) after the profile's path.")
    if decoder.engine.options.speaker is not None:
        raise OptionError("A profile starts from the model as it is. Leave out speaker=.")
    adapter = _adapter_for(decoder.engine)
    if not path.parent.is_dir():
        raise ModelError(f"{path}: there is no folder {path.parent}. Make it first.")
    if path.exists():
        try:
            load_profile(path)
        except ModelError as cause:
            raise ModelError(
                f"{path}: this file is no profile that can be read, so it is not replaced. "
                "Name a new file, such as me.speaker."
            ) from cause
    return adapter


def _adapter_for(engine: Engine) -> Adapter[Any, Any]:
    if isinstance(engine.model, MixtureModel):
        return MixtureAdapter(engine, engine.model)
    # Late, so that no other model waits for the libraries of networks.
    from decoder.acoustics.adaptation.head_cache import cached_head_of
    from decoder.speakers.head_adapter import HeadAdapter

    if head := cached_head_of(engine.model):
        return HeadAdapter(engine, head)
    raise ModelError(
        f"{engine.model.name}: only Sphinx and HTK models and our own neural ones adapt. "
        "Choose one as the model, such as en-neural or en-us."
    )


def _aligned_takes(
    adapter: Adapter[AnyTake, AnyProfile],
    vocabulary: Vocabulary,
    recordings: Iterable[Recording],
    sample_rate: int | None,
) -> tuple[list[AnyTake], tuple[str, ...]]:
    """Those that can be used, and the names of the others."""
    takes, reasons = [], []
    seconds, rate = 0.0, vocabulary.model.sample_rate
    for number, recording in enumerate(with_progress(recordings, "Aligning"), start=1):
        text, audio, speaker = _parts_of(recording)
        name = name_of(audio, number)
        try:
            samples = load_audio(audio, sample_rate, rate)
            take = take_of(name, speaker, text or "", samples, vocabulary)
            takes.append(adapter.align(take))
            seconds += len(samples) / rate
        except (AudioError, MismatchError) as fault:
            reasons.append((name, str(fault).removeprefix(f"{name}: ")))
        if seconds > limits.MAX_ADAPTING_SECONDS:
            raise AudioError(
                f"{name}: with this one the recordings last over {limits.MAX_ADAPTING_SECONDS:,} "
                "seconds. Give fewer; a few hundred sentences are plenty."
            )
    unlike = dict.fromkeys(adapter.mismatched(takes))
    reasons += [(each.take.name, f'it does not sound like "{each.take.text}".') for each in unlike]
    for name, reason in reasons:
        logging.getLogger("decoder").warning(f"{name} is left out: {reason}")
    return [each for each in takes if each not in unlike], tuple(name for name, _ in reasons)


def _parts_of(recording: Recording) -> tuple[str | None, AudioSource, str | None]:
    """Its text, its audio and its speaker."""
    if isinstance(recording, Entry):
        return recording.text, recording.audio, recording.speaker
    text, audio = recording
    return text, audio, None
