"""How raw samples, which have no header to say so, can be written."""

from typing import NamedTuple

from decoder.errors import OptionError


class Encoding(NamedTuple):
    name: str
    subtype: str  # as libsndfile calls it
    sample_bytes: int
    usual_rate: int  # Hz

    @property
    def is_telephone(self) -> bool:
        """Whether each byte is the code of a sample, in which case the rate goes without saying."""
        return self.sample_bytes == 1


PCM16 = Encoding("pcm16", "PCM_16", sample_bytes=2, usual_rate=16_000)
FLOAT32 = Encoding("float32", "FLOAT", sample_bytes=4, usual_rate=16_000)
_MULAW = Encoding("mulaw", "ULAW", sample_bytes=1, usual_rate=8_000)
_ALAW = Encoding("alaw", "ALAW", sample_bytes=1, usual_rate=8_000)

ENCODINGS = {each.name: each for each in (PCM16, _MULAW, _ALAW, FLOAT32)}
DEFAULT_ENCODING = PCM16.name


def encoding_named(name: str) -> Encoding:
    if not isinstance(name, str) or name not in ENCODINGS:
        raise OptionError(f"There is no encoding {name!r}. Choose from: {', '.join(ENCODINGS)}.")
    return ENCODINGS[name]
