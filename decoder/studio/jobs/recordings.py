"""Recordings on their way between the page and a decoder."""

import io

import soundfile

from decoder.audio.encodings import PCM16
from decoder.audio.reading import load_audio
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
    file.name = fields.text("name")
    samples = load_audio(file, None, rate)
    if len(samples) > MAX_UPLOAD_SECONDS * rate:
        raise AudioError(
            f"{file.name}: the studio takes recordings of up to {MAX_UPLOAD_SECONDS} s. "
            "Cut it into single sentences."
        )
    return samples


def as_wav(samples: Samples, rate: int) -> bytes:
    """Every browser plays this, whatever the format was."""
    file = io.BytesIO()
    soundfile.write(file, samples, rate, format="WAV")
    return file.getvalue()
