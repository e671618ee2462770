"""How raw samples, which have no header to say so, can be written."""

from typing import NamedTuple

from decoder.errors import OptionError

SAMPLE_BYTES = {
    **dict.fromkeys(("PCM_U8", "PCM_S8", "ULAW", "ALAW"), 1),
    **{"PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8},
}


class Encoding(NamedTuple):
    name: str
    subtype: str  # as libsndfile calls it
    usual_rate: int  # Hz

    @property
    def sample_bytes(self) -> int:
        return SAMPLE_BYTES[self.subtype]

    @property
    def is_telephone(self) -> bool:
        """Whether each byte is the code of a sample, in which case the rate goes without saying."""
        return self.sample_bytes == 1


PCM16 = Encoding("pcm16", "PCM_16", usual_rate=16_000)
FLOAT32 = Encoding("float32", "FLOAT", usual_rate=16_000)
_MULAW = Encoding("mulaw", "ULAW", usual_rate=8_000)
_ALAW = Encoding("alaw", "ALAW", usual_rate=8_000)

ENCODINGS = {each.name: each for each in (PCM16, _MULAW, _ALAW, FLOAT32)}
DEFAULT_ENCODING = PCM16.name


def encoding_named(name: str) -> Encoding:
    if not isinstance(name, str) or name not in ENCODINGS:
        raise OptionError(f"There is no encoding {name!r}. Choose from: {', '.join(ENCODINGS)}.")
    return ENCODINGS[name]
