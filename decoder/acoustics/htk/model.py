"""An HTK model: its file and its HMM list, checked and put together."""

import codecs
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from decoder import limits
from decoder.acoustics.binary import damaged
from decoder.acoustics.gaussians import CALIBRATION
from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures, shared_scorer
from decoder.acoustics.htk.binary_reader import MAGIC, read_binary
from decoder.acoustics.htk.definition import Definition, check_size
from decoder.acoustics.htk.frontend import FrontEnd
from decoder.acoustics.htk.hmm_list import logical_hmms
from decoder.acoustics.htk.settings import count_cepstra
from decoder.acoustics.htk.text_reader import read_text_model
from decoder.acoustics.htk.units import build_units
from decoder.acoustics.interface import (
    AcousticStream,
    Features,
    Scorer,
    Tuning,
    Units,
)
from decoder.acoustics.stated import stated_language
from decoder.acoustics.streams import (
    rehearse,
    windowed_stream,
)
from decoder.errors import ModelError
from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import Floats, Ints
from decoder.support.text import read_unpacked

# The noises of these models are only further kinds of silence, and as in HTK none costs anything.
TUNING = Tuning(beam=140.0, word_weight=3.0, pause_cost=0.0, noise_cost=0.0, score_scale=1.6)

# In nats below the frame's best Gaussian. HTK has no floor, so this is as low as float32 allows
# without the scorer slowing down on subnormal numbers.
FRAME_FLOOR = -60.0
_LARGEST_VALUE = 1e12  # of a mean, a variance or its inverse; the scorer's squares stay finite
_LARGEST_PROBABILITY = 1.01  # files round them


@frozen(eq=False)
class HtkModel:
    """The `AcousticModel` of HTK monophones or triphones. It has no dictionary of its own."""

    name: str
    units: Units
    front_end: FrontEnd
    mixtures: Mixtures
    tuning: Tuning
    dictionary: None = None
    calibration: Path = CALIBRATION
    language: str | None = None

    @property
    def sample_rate(self) -> int:
        return self.front_end.sample_rate

    @property
    def frame_rate(self) -> float:
        return self.front_end.frame_rate

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        return ()

    def advise(self, unknown: Sequence[str]) -> None:
        return None

    def prepare(self) -> None:
        rehearse(self.open_stream())

    def open_stream(self) -> AcousticStream:
        return windowed_stream(self)

    def features(self, samples: Floats) -> Features:
        return self.front_end.features(samples)

    def scorer(self, columns: Ints) -> Scorer:
        return shared_scorer(self.mixtures, columns)

    def with_mixtures(self, mixtures: Mixtures) -> "HtkModel":
        return evolve(self, mixtures=mixtures)


def is_htk_model(head: bytes) -> bool:
    """Whether a file that begins like this, once unpacked, is meant to be one."""
    return head.startswith(MAGIC) or head.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"~")


def load_htk_model(path: Path, hmm_list: Path | None = None) -> HtkModel:
    definition = _read_definition(path)
    _check_numbers(definition)
    kind, settings = definition.kind, definition.settings
    cepstrum_count = count_cepstra(kind, definition.means.shape[1], settings, path)
    units = build_units(definition, logical_hmms(definition, hmm_list))
    return HtkModel(
        name=path.name,
        units=units,
        front_end=FrontEnd(kind, cepstrum_count, settings),
        mixtures=_build_mixtures(definition),
        tuning=TUNING,
        language=stated_language(path.parent),
    )


def _read_definition(path: Path) -> Definition:
    data = read_unpacked(path, ModelError, at_most=limits.MAX_MODEL_BYTES + 1)
    if len(data) > limits.MAX_MODEL_BYTES:
        raise ModelError(
            f"{path}: the model is larger than the limit of {limits.MAX_MODEL_BYTES:,} bytes. "
            "If it is text, convert it with Julius's mkbinhmm."
        )
    # Damaged numbers may overflow. They are refused by the check that follows.
    with np.errstate(all="ignore"):
        return read_binary(path, data) if data.startswith(MAGIC) else read_text_model(path, data)


def _check_numbers(definition: Definition) -> None:
    if not all(state.gaussians for state in definition.states):
        raise damaged(definition.path, "a state in it has no Gaussians")
    weights = np.concatenate([state.weights for state in definition.states])
    transitions = np.concatenate([matrix.ravel() for matrix in definition.matrices])
    for what, values, lowest, highest in [
        ("mean", definition.means, -_LARGEST_VALUE, _LARGEST_VALUE),
        ("variance", definition.variances, 1 / _LARGEST_VALUE, _LARGEST_VALUE),
        ("mixture weight", weights, 0, _LARGEST_PROBABILITY),
        ("transition probability", transitions, 0, _LARGEST_PROBABILITY),
    ]:
        if not np.all((lowest <= values) & (values <= highest)):
            raise damaged(definition.path, f"a {what} in it is out of range")
    if not all(map(_reaches_its_exit, definition.matrices)):
        raise damaged(definition.path, "a transition matrix in it has no way to its exit")


def _reaches_its_exit(matrix: Floats) -> bool:
    """Through at least one emitting state."""
    reached = np.append(matrix[0, :-1] > 0, False)
    for state in range(1, len(matrix) - 1):
        if reached[state]:
            reached |= matrix[state] > 0
    return bool(reached[-1])


def _build_mixtures(definition: Definition) -> Mixtures:
    """States that mix the same Gaussians share a codebook. Short codebooks are padded."""
    states, frame_size = definition.states, definition.means.shape[1]
    codebook_ids: dict[tuple[int, ...], int] = {}
    codebooks = [codebook_ids.setdefault(state.gaussians, len(codebook_ids)) for state in states]
    size = max(map(len, codebook_ids))
    check_size(definition.path, size * max(len(codebook_ids) * frame_size, len(states)))

    members = np.zeros((len(codebook_ids), size), np.int32)
    usable = np.zeros(members.shape, np.bool_)
    for gaussians, codebook in codebook_ids.items():
        members[codebook, : len(gaussians)] = gaussians
        usable[codebook, : len(gaussians)] = True
    weights = np.zeros((size, len(states)), np.float32)
    for column, state in enumerate(states):
        weights[: len(state.weights), column] = state.weights
    stream = FeatureStream(
        values=np.arange(frame_size, dtype=np.int32),
        means=definition.means[members],
        variances=definition.variances[members],
        usable=usable,
        weights=weights,
    )
    return Mixtures((stream,), np.array(codebooks, np.int32), FRAME_FLOOR)
