"""The formats of phones and browsers, read by PyAV."""

import contextlib
from collections.abc import Iterator
from types import ModuleType
from typing import Any, BinaryIO

import numpy as np

from decoder.audio.recording import Recording, truncated
from decoder.audio.samples import Samples
from decoder.errors import AudioError, DecoderError
from decoder.support.extras import import_extra

_SLACK_SECONDS = 0.25  # by which codecs pad the length that they declare


@contextlib.contextmanager
def open_media(file: BinaryIO, format_name: str, name: str) -> Iterator[Recording]:
    """The first audio track. The format is given, so that FFmpeg follows no playlist."""
    try:
        av = import_extra("av", "media")
    except DecoderError as error:
        raise AudioError(f"{name}: the format is {format_name}. {error}") from None
    try:
        container = av.open(file, "r", format=format_name, metadata_errors="ignore")
    except (av.FFmpegError, OSError):
        raise truncated(name) from None
    with container:
        if not container.streams.audio:
            raise AudioError(f"{name}: there is no sound track. Record it again.")
        track = container.streams.audio[0]
        if track.codec_context is None or not track.rate:
            raise truncated(name)
        declared = 0.0 if format_name == "aac" else _declared_seconds(av, container, track)
        blocks = _blocks(av, container.decode(track), track.rate, declared, name)
        yield Recording(name=name, sample_rate=track.rate, frame_count=None, blocks=blocks)


def _declared_seconds(av: ModuleType, container: Any, track: Any) -> float:
    """Zero if unknown. Bare AAC has only an estimate from its size."""
    if track.duration is not None:
        return float(track.duration * track.time_base)
    return (container.duration or 0) / av.time_base if len(container.streams) == 1 else 0.0


def _blocks(
    av: ModuleType, frames: Iterator[Any], rate: int, declared_seconds: float, name: str
) -> Iterator[Samples]:
    to_floats = av.AudioResampler(format="flt", rate=rate)
    end = 0.0  # seconds
    try:
        for frame in frames:
            end = max(end, frame.time or 0.0) + frame.samples / frame.rate
            for block in to_floats.resample(frame):
                yield np.asarray(block.to_ndarray()).reshape(block.samples, -1)
    except (av.FFmpegError, ValueError):
        raise truncated(name) from None
    if end < declared_seconds - _SLACK_SECONDS:
        raise truncated(name)
