"""Recordings on their way between the page and a decoder."""

import io
from collections.abc import Iterator

import soundfile
from attrs import evolve

from decoder.audio.encodings import PCM16
from decoder.audio.files import open_piped
from decoder.audio.reading import read_recording
from decoder.audio.recording import Recording
from decoder.audio.samples import Samples
from decoder.errors import AudioError
from decoder.limits import MAX_UPLOAD_SECONDS
from decoder.recognition.decoder import Decoder
from decoder.studio.fields import Fields


def rate_to_keep(decoder: Decoder) -> int:
    """High enough for this model, and for another that may be chosen later."""
    return max(decoder.engine.model.sample_rate, PCM16.usual_rate)


def samples_of(fields: Fields, rate: int) -> Samples:
    """Those of the request's `audio`, which errors call by its `name`."""
    file = io.BytesIO(fields.data("audio"))
    with open_piped(b"", file, fields.text("name")) as recording:
        limited = evolve(recording, frame_count=None, blocks=_blocks_within_limit(recording))
        return read_recording(limited, rate)


def _blocks_within_limit(recording: Recording) -> Iterator[Samples]:
    """A small file can hold hours, so the length is checked while it is unpacked."""
    frame_count = 0
    for block in recording.blocks:
        frame_count += len(block)
        if frame_count > MAX_UPLOAD_SECONDS * recording.sample_rate:
            raise AudioError(
                f"{recording.name}: the studio takes recordings of up to {MAX_UPLOAD_SECONDS} s. "
                "Cut it into single sentences."
            )
        yield block


def as_wav(samples: Samples, rate: int) -> bytes:
    """Every browser plays this, whatever the format was."""
    file = io.BytesIO()
    soundfile.write(file, samples, rate, format="WAV")
    return file.getvalue()
