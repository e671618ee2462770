"""Reading the front end's settings from `feat.params` or `feat_params.json`."""

import json
import math
from pathlib import Path
from typing import Any

import attrs

from decoder.acoustics.binary import damaged
from decoder.errors import ModelError
from decoder.limits import (
    MAX_BANDS,
    MAX_FRAME_RATE,
    MAX_SAMPLE_RATE,
    MAX_WINDOW_SAMPLES,
    MIN_SAMPLE_RATE,
)
from decoder.support.text import read_text

_BOOLEANS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}

# Any other value of these settings asks for features that are not computed here.
_CHOICES = {
    "feat": ("1s_c_d_dd",),
    "transform": ("legacy", "dct", "htk"),
    "cmn": ("batch", "current", "live", "prior", "none"),
    "agc": ("none",),
    "doublebw": ("no", "false", "0"),
    "logspec": ("no", "false", "0"),
    "smoothspec": ("no", "false", "0"),
    "warp_params": ("none",),
}


@attrs.frozen
class Settings:
    """The settings under their names in the file, with Sphinx's defaults."""

    samprate: int = 16_000
    frate: int = 100  # frames a second
    wlen: float = 0.025625  # seconds in a window
    nfft: int = 0  # 0 for the smallest power of 2 that holds a window
    alpha: float = 0.97  # pre-emphasis
    remove_dc: bool = False
    nfilt: int = 40
    lowerf: float = 133.33334  # Hz
    upperf: float = 6855.4976
    round_filters: bool = True  # move their corners to FFT bins
    unit_area: bool = True
    remove_noise: bool = False
    transform: str = "legacy"  # the scaling of the cosine transform
    ncep: int = 13
    lifter: int = 0
    cmn: str = "live"  # cepstral mean normalisation
    varnorm: bool = False
    ldadim: int = 0  # rows of the LDA matrix to use; 0 for all
    svspec: str = ""  # the values of each stream, as in "0-12/13-25/26-38"

    @property
    def window_size(self) -> int:
        return int(self.wlen * self.samprate + 0.5)

    @property
    def hop(self) -> int:
        return int(self.samprate / self.frate + 0.5)

    @property
    def fft_size(self) -> int:
        return self.nfft or 1 << (self.window_size - 1).bit_length()


def read_settings(path: Path) -> Settings:
    text = read_text(path, ModelError)
    pairs = _parse_json(text, path) if path.suffix == ".json" else _parse_options(text, path)
    for name, choices in _CHOICES.items():
        if pairs.get(name, choices[0]) not in choices:
            raise ModelError(
                f"{path}: {name} {pairs[name]} is not supported. "
                f"Use a model trained with {name} {' or '.join(choices)}."
            )
    values = {}
    for field in attrs.fields(Settings):
        if field.name in pairs:
            try:
                values[field.name] = _convert(pairs[field.name], field.type)
            except (KeyError, ValueError):
                raise damaged(path, f"{pairs[field.name]!r} is no value for {field.name}") from None
    settings = Settings(**values)
    if name_out_of_range := _find_out_of_range(settings):
        value = getattr(settings, name_out_of_range)
        raise damaged(path, f"{name_out_of_range} {value} is out of range")
    return settings


def _parse_options(text: str, path: Path) -> dict[str, str]:
    words = [word for line in text.lower().split("\n") for word in line.partition("#")[0].split()]
    names, values = words[0::2], words[1::2]
    if len(names) != len(values) or not all(name.startswith("-") for name in names):
        raise damaged(path, 'it is not made of lines like "-nfilt 25"')
    return {name[1:]: value for name, value in zip(names, values, strict=True)}


def _parse_json(text: str, path: Path) -> dict[str, str]:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict):
        raise damaged(path, "it is not a JSON object")
    return {
        name.lstrip("-"): str(value).lower() for name, value in content.items() if value is not None
    }


def _convert(text: str, kind: Any) -> Any:
    if kind is str:
        return text
    if kind is bool:
        return _BOOLEANS[text]
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return kind(number)


def _find_out_of_range(settings: Settings) -> str | None:
    """The name of the first setting that makes no sense, given those checked before it."""
    if not MIN_SAMPLE_RATE <= settings.samprate <= MAX_SAMPLE_RATE:
        return "samprate"
    if not 1 <= settings.frate <= MAX_FRAME_RATE:
        return "frate"
    if not 0 < settings.wlen <= 1 or not settings.hop <= settings.window_size <= MAX_WINDOW_SAMPLES:
        return "wlen"
    in_range = {
        "nfft": settings.window_size <= settings.fft_size <= MAX_WINDOW_SAMPLES
        and settings.fft_size % 2 == 0,
        "alpha": 0 <= settings.alpha <= 1,
        "nfilt": 1 <= settings.nfilt <= MAX_BANDS,
        "upperf": 0 < settings.upperf <= settings.samprate / 2 + 1,
        "lowerf": 0 <= settings.lowerf < settings.upperf,
        "ncep": 1 <= settings.ncep <= settings.nfilt,
        "lifter": 0 <= settings.lifter <= MAX_BANDS,
    }
    return next((name for name, fits in in_range.items() if not fits), None)


def stream_values(settings: Settings, frame_size: int, path: Path) -> list[list[int]]:
    """It tells where the values of each stream are in a frame."""
    if not settings.svspec:
        return [list(range(frame_size))]
    try:
        return [
            [value for span in stream.split(",") for value in _parse_span(span, frame_size)]
            for stream in settings.svspec.split("/")
        ]
    except ValueError:
        cause = f"svspec {settings.svspec} does not select from {frame_size} values"
        raise damaged(path, cause) from None


def _parse_span(span: str, frame_size: int) -> range:
    first, _, last = span.partition("-")
    values = range(int(first), int(last or first) + 1)
    if not values or values.stop > frame_size:
        raise ValueError(span)
    return values
