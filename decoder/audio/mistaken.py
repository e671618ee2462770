"""Noticing that what was passed as raw samples is something else, and would be heard as noise."""

import io

import numpy as np
import soundfile

from decoder.audio import headers, raw
from decoder.audio.encodings import FLOAT32, PCM16, Encoding
from decoder.errors import AudioError

_BIG_ENDIAN_MARKS = (b"RIFX", b"FORM", b".snd", b"caff")
_ENOUGH_FLOATS = 256
_FAINTEST_FLOAT = 1e-12


def refuse_floats(head: bytes, encoding: Encoding, name: str) -> None:
    """Other samples, when read as floats, scatter over seventy orders of magnitude."""
    floats = raw.from_bytes(head, FLOAT32.subtype)
    floats = floats[floats != 0]
    if encoding is FLOAT32 or len(floats) < _ENOUGH_FLOATS:
        return
    sizes = np.abs(floats)
    if np.all((sizes > _FAINTEST_FLOAT) & (sizes <= 1)) and floats.min() < 0 < floats.max():
        raise AudioError(
            f"{name}: these bytes are 32-bit floats, and not {encoding.name}. "
            'Add --encoding float32 (encoding="float32" in Python).'
        )


def refuse_file(head: bytes, sample_rate: float, encoding: Encoding, name: str) -> None:
    """A file of the very samples that are expected may pass, since its header is only a click."""
    if raw.is_raw(head, encoding):
        return
    if content := headers.compressed_format(head) or _other_samples(head, sample_rate, encoding):
        raise AudioError(
            f"{name}: these bytes begin a file ({content}), and are not raw mono {encoding.name} "
            f"samples at {sample_rate:g} Hz. Give a whole file to `decode`, or feed raw samples. "
            'Those of a browser\'s AudioWorklet need encoding="float32".'
        )


def _other_samples(head: bytes, sample_rate: float, encoding: Encoding) -> str | None:
    """What a header declares, if that is not what is expected."""
    if encoding is FLOAT32:
        return "with a header"  # which as floats is far more than a click
    if encoding is PCM16 and head.startswith(_BIG_ENDIAN_MARKS):
        return "AIFF or the like"
    try:
        info = soundfile.info(io.BytesIO(head))
    except soundfile.SoundFileError:
        return None  # the rest of the header is still to come
    if (info.subtype, info.channels, info.samplerate) == (encoding.subtype, 1, sample_rate):
        return None
    return f"{info.format}, {info.subtype}, {info.channels}-channel, {info.samplerate} Hz"
