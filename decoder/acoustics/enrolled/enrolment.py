"""Changing a voice file. Each change is written last and at once, so a failure changes nothing."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from decoder import limits
from decoder.acoustics.enrolled.advice import advice_on
from decoder.acoustics.enrolled.features import trim
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.acoustics.enrolled.recordings import labelled_recordings
from decoder.acoustics.enrolled.voice import Voice
from decoder.audio.reading import AudioSource, load_audio, name_of
from decoder.errors import AudioError, ModelError, OptionError
from decoder.support.paths import FilePath

_FULL_SCALE = 0.98  # resampling rounds off the flat tops of a clipped wave
_MOST_CLIPPED = 0.02  # share of a take's samples; a few clipped peaks do no harm


def enroll(
    path: FilePath,
    recordings: FilePath | Iterable[tuple[str, AudioSource]],
    sample_rate: int | None = None,
) -> Voice:
    """Add takes to the voice file at `path`, which is created if need be.

    `recordings` is a manifest, a folder with a subfolder for each word, or pairs of a word and
    its audio. Arrays need their `sample_rate`. A take that the voice has already is skipped,
    and doubts about the others are logged as warnings.

    Raises:
        AudioError: Some recordings cannot be used. It lists them all.
    """
    voice = Voice.load(path) if Path(path).exists() else Voice()
    if isinstance(recordings, str | os.PathLike):
        recordings = labelled_recordings(Path(recordings))

    known = set(map(_content, voice.takes))
    new_takes = {}
    for take, name in _read_takes(recordings, sample_rate).items():
        if _content(take) not in known:
            known.add(_content(take))
            new_takes[take] = name

    voice = Voice((*voice.takes, *new_takes))
    for warning in advice_on(voice, new_takes):
        logging.getLogger("decoder").warning(warning)
    voice.save(path)
    return voice


def remove_words(path: FilePath, *words: str) -> Voice:
    """Remove every take of these words from the voice file at `path`."""
    voice = Voice.load(path)
    for word in words:
        if word not in voice.words:
            enrolled = ", ".join(voice.words) or "none"
            raise ModelError(f'{path}: "{word}" is not enrolled. The words are: {enrolled}')
    voice = Voice(tuple(take for take in voice.takes if take.word not in words))
    voice.save(path)
    return voice


def _content(take: Take) -> tuple[str, bytes]:
    return take.word, take.samples.tobytes()


def _read_takes(
    recordings: Iterable[tuple[str, AudioSource]], sample_rate: int | None
) -> dict[Take, str]:
    """Each take, with a name for messages."""
    takes, faults = {}, []
    for number, (word, audio) in enumerate(recordings, start=1):
        name = name_of(audio, number)
        if not word.strip():
            raise OptionError(f"{name}: the word of this take is empty.")
        try:
            samples = load_audio(audio, sample_rate, SAMPLE_RATE)
            take = Take(" ".join(word.split()), trim(samples))
            _check_sound(take, name)
            takes[take] = name
        except AudioError as fault:
            faults.append(str(fault))
    if faults:
        raise AudioError("\n".join([*faults, "Nothing was enrolled."]))
    return takes


def _check_sound(take: Take, name: str) -> None:
    if len(take.samples) == 0:
        raise AudioError(f"{name}: this take is silent. Record it again, nearer the microphone.")
    if np.mean(np.abs(take.samples) >= _FULL_SCALE) > _MOST_CLIPPED:
        raise AudioError(f"{name}: this take is clipped. Record it again at a lower level.")
    if len(take.samples) > limits.MAX_TAKE_SECONDS * SAMPLE_RATE:
        raise AudioError(
            f"{name}: this take lasts over {limits.MAX_TAKE_SECONDS} seconds. "
            "Give each saying of the word a recording of its own."
        )
