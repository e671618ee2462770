"""How raw samples, which have no header to say so, can be written."""

from typing import NamedTuple

from decoder.errors import OptionError


class Encoding(NamedTuple):
    subtype: str  # as libsndfile calls it
    sample_bytes: int
    usual_rate: int  # Hz


DEFAULT_ENCODING = "pcm16"
ENCODINGS = {
    DEFAULT_ENCODING: Encoding("PCM_16", sample_bytes=2, usual_rate=16_000),
    "mulaw": Encoding("ULAW", sample_bytes=1, usual_rate=8_000),
    "alaw": Encoding("ALAW", sample_bytes=1, usual_rate=8_000),
}
PCM16 = ENCODINGS[DEFAULT_ENCODING]


def encoding_named(name: str) -> Encoding:
    if not isinstance(name, str) or name not in ENCODINGS:
        raise OptionError(f"There is no encoding {name!r}. Choose from: {', '.join(ENCODINGS)}.")
    return ENCODINGS[name]
