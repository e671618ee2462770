"""What a model says about its features: their kind, and perhaps the settings of the analysis."""

import enum
from pathlib import Path

from attrs import frozen

from decoder import limits
from decoder.errors import ModelError

BASES = (
    "WAVEFORM",
    "LPC",
    "LPREFC",
    "LPCEPSTRA",
    "LPDELCEP",
    "IREFC",
    "MFCC",
    "FBANK",
    "MELSPEC",
    "USER",
    "DISCRETE",
    "PLP",
)
_BASE_BITS = 6
_QUALIFIER_LETTERS = "ENDACZK0VT"  # in the order of their bits, which follow those of the base


class Qualifier(enum.StrEnum):
    """Those that the front end can honour."""

    ENERGY = "E"
    ZEROTH_CEPSTRUM = "0"
    NO_STATIC_ENERGY = "N"
    DELTAS = "D"
    ACCELERATIONS = "A"
    ZERO_MEAN = "Z"
    COMPRESSED = "C"  # this and the next describe feature files, and change no value
    CHECKSUM = "K"


@frozen
class Kind:
    """A kind of features, such as MFCC_E_D_N_Z."""

    base: str
    qualifiers: tuple[str, ...]

    @classmethod
    def from_name(cls, name: str) -> "Kind":
        base, *qualifiers = name.split("_")
        return cls(base, tuple(qualifiers))

    @classmethod
    def from_code(cls, code: int) -> "Kind":
        flags, base = divmod(code, 1 << _BASE_BITS)
        letters = (letter for bit, letter in enumerate(_QUALIFIER_LETTERS) if flags >> bit & 1)
        return cls(BASES[base] if base < len(BASES) else "UNKNOWN", tuple(letters))

    def __contains__(self, qualifier: Qualifier) -> bool:
        return qualifier in self.qualifiers

    def __str__(self) -> str:
        return "_".join((self.base, *self.qualifiers))


@frozen(kw_only=True)
class Settings:
    """The defaults are those of Julius, which differ from those of HTK."""

    sample_rate: int = 16_000
    window_size: int = 400  # samples
    hop: int = 160  # samples
    pre_emphasis: float = 0.97
    lifter: int = 22
    channels: int = 24
    delta_reach: int = 2  # frames on each side
    acceleration_reach: int = 2
    silence_floor: float = 50.0  # decibels below the peak, for normalised energy
    energy_scale: float = 1.0  # of normalised energy
    highest_frequency: int = -1  # Hz; negative for no limit
    lowest_frequency: int = -1
    normalise_energy: bool = False
    raw_energy: bool = False  # taken before pre-emphasis and the window
    remove_dc: bool = False
    use_power: bool = False  # the filters sum power, not magnitude

    @property
    def band(self) -> tuple[float, float]:
        """The frequencies that the filters span, in Hz."""
        highest = self.sample_rate / 2
        if self.highest_frequency >= 0:
            highest = min(self.highest_frequency, highest)
        return max(self.lowest_frequency, 0), highest

    def are_usable(self) -> bool:
        lowest, highest = self.band
        return (
            limits.MIN_SAMPLE_RATE <= self.sample_rate <= limits.MAX_SAMPLE_RATE
            and self.sample_rate / limits.MAX_FRAME_RATE <= self.hop <= self.window_size
            and self.window_size <= limits.MAX_WINDOW_SAMPLES
            and 0 <= self.pre_emphasis <= 1
            and 1 <= self.channels <= limits.MAX_BANDS
            and 1 <= self.delta_reach <= limits.MAX_DELTA_REACH
            and 1 <= self.acceleration_reach <= limits.MAX_DELTA_REACH
            and 0 <= self.silence_floor <= 1000
            and 0 <= self.energy_scale <= 1000
            and lowest < highest
        )


def count_cepstra(kind: Kind, frame_size: int, settings: Settings, path: Path) -> int:
    """How many cepstra, from the first on, make a frame of this kind and size."""
    energies = (Qualifier.ENERGY in kind) + (Qualifier.ZEROTH_CEPSTRUM in kind)
    is_computed = (
        kind.base == "MFCC"
        and set(kind.qualifiers) <= set(Qualifier)
        and (Qualifier.ACCELERATIONS not in kind or Qualifier.DELTAS in kind)
        and (Qualifier.NO_STATIC_ENERGY not in kind or energies > 0)
    )
    if not is_computed:
        raise ModelError(
            f"{path}: the model needs {kind} features, which are not computed here. "
            "Use a model of MFCC, with any of _E, _0, _N, _D, _A and _Z."
        )
    orders = 1 + (Qualifier.DELTAS in kind) + (Qualifier.ACCELERATIONS in kind)
    statics, left_over = divmod(frame_size + (Qualifier.NO_STATIC_ENERGY in kind), orders)
    if left_over or not 1 <= statics - energies <= settings.channels:
        raise ModelError(
            f"{path}: {kind} features from {settings.channels} channels cannot have "
            f"{frame_size} values a frame. Check the model's header."
        )
    return statics - energies
