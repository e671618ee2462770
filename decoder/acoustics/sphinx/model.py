"""A Sphinx model: the files of one folder, checked against each other and put together."""

import functools
import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from decoder.acoustics.gaussians import CALIBRATION
from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures, shared_scorer
from decoder.acoustics.interface import (
    NO_FEATURES,
    Acoustics,
    AcousticStream,
    Features,
    Scorer,
    Tuning,
    Units,
)
from decoder.acoustics.packaged import name_of
from decoder.acoustics.sphinx import parameters
from decoder.acoustics.sphinx.definition import Definition, read_definition
from decoder.acoustics.sphinx.frontend import FrontEnd
from decoder.acoustics.sphinx.robustness.brevity import BRIEF_SECONDS, with_doubtful_mean
from decoder.acoustics.sphinx.robustness.chime import frame_after_chime
from decoder.acoustics.sphinx.robustness.noise_adapter import NoiseAdapter, can_adapt
from decoder.acoustics.sphinx.robustness.room import without_reverberation
from decoder.acoustics.sphinx.running import RunningFrontEnd
from decoder.acoustics.sphinx.settings import Settings, read_settings, stream_values
from decoder.acoustics.sphinx.survey import Survey
from decoder.acoustics.sphinx.units import build_units, is_left_to_right
from decoder.acoustics.stated import stated_language
from decoder.acoustics.streams import (
    BufferedStream,
    rehearse,
    unadapted,
    windowed_hearing,
)
from decoder.errors import LexiconError, ModelError
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import Floats, Ints

TUNING = Tuning(beam=140.0, word_weight=6.0, pause_cost=5.0, noise_cost=30.0, score_scale=2.4)
# Frames overlap and are scored as if independent, so one more phone too easily fits them better.
PHONE_COST = 10.0  # nats

# How far below the frame's best Gaussian a score can fall, in nats. The streams share it equally:
# each of the usual three gets -14, where PocketSphinx stops each Gaussian at -9.83.
FRAME_FLOOR = -42.0
_REACH = 8.0  # nats; PocketSphinx mixes only the best four Gaussians
# From so many frames of quiet speech without echoes, each pair of frames is scored only once. In
# noise, in a room or on a single word, that would cost several points of accuracy.
_PAIRED_FROM = 300
_LEAST_PAIRED_RATE = 100  # frames a second; slower frames overlap too little
VARIANCE_FLOOR = 1e-4

# The default model's, which the network was trained on: frames a second, bands, and range in Hz.
_ROOM_FILTERBANK = (100, 25, 130.0, 6800.0)


@frozen(eq=False)
class SphinxModel:
    """The `AcousticModel` of a phonetically tied or a continuous Sphinx model."""

    name: str
    units: Units
    front_end: FrontEnd
    mixtures: Mixtures
    dictionary: Dictionary | None
    noise_adapter: NoiseAdapter | None
    tuning: Tuning = TUNING
    calibration: Path = CALIBRATION
    language: str | None = None

    @property
    def sample_rate(self) -> int:
        return self.front_end.sample_rate

    @property
    def frame_rate(self) -> float:
        return self.front_end.frame_rate

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        return self.dictionary.pronounce(word) if self.dictionary else ()

    def advise(self, unknown: Sequence[str]) -> None:
        return None

    def prepare(self) -> None:
        rehearse(self.hear())

    def hear(self) -> AcousticStream:
        settings = self.front_end.settings
        if settings.cmn == "none" or settings.varnorm:
            return windowed_hearing(self)
        running = RunningFrontEnd(self.front_end, unadapted(self, NO_FEATURES))
        return BufferedStream(self._analyse, running)

    def features(self, samples: Floats) -> Features:
        return Survey(self.front_end, self.front_end.energies(samples)).features()

    def scorer(self, columns: Ints) -> Scorer:
        return shared_scorer(self.mixtures, columns)

    def with_mixtures(self, mixtures: Mixtures) -> "SphinxModel":
        adapter = self.noise_adapter and NoiseAdapter(
            self.front_end, mixtures, self.units, self.tuning
        )
        return evolve(self, mixtures=mixtures, noise_adapter=adapter)

    def _analyse(self, samples: Floats) -> Acoustics:
        survey = Survey(self.front_end, self.front_end.energies(samples))
        if first := frame_after_chime(samples, self.sample_rate, survey.contour):
            survey = Survey(self.front_end, survey.energies[first:])
        acoustics = self._adapted(survey) or self._paired(self._in_quiet(survey))
        features = evolve(acoustics.features, frames=acoustics.features.frames + first)
        return evolve(acoustics, features=features, lacks_treble=survey.lacks_treble)

    def _adapted(self, survey: Survey) -> Acoustics | None:
        """Remove a room's echoes, and then adapt the model to noise. None if there is neither."""
        adapter = self.noise_adapter
        if adapter is None:
            return None
        dry = self._without_room(survey)
        heard = dry or survey
        if survey.noisy_scene and heard.noisy_scene:
            return adapter.adapt(heard.energies, heard.noisy_scene)
        return evolve(self._in_quiet(dry), units=adapter.discounted_units) if dry else None

    def _in_quiet(self, survey: Survey) -> Acoustics:
        acoustics = unadapted(self, survey.features())
        is_brief = 0 < len(acoustics.features.frames) < BRIEF_SECONDS * self.frame_rate
        # Short words do better with wider Gaussians, except on the telephone.
        if self.noise_adapter is None or not is_brief or survey.lacks_treble:
            return acoustics
        return evolve(acoustics, scorer=functools.partial(shared_scorer, self._brief_mixtures))

    def _paired(self, acoustics: Acoustics) -> Acoustics:
        if len(acoustics.features.frames) < _PAIRED_FROM or self.frame_rate < _LEAST_PAIRED_RATE:
            return acoustics
        return evolve(acoustics, scorer=functools.partial(shared_scorer, self._paired_mixtures))

    @functools.cached_property
    def _paired_mixtures(self) -> Mixtures:
        return evolve(self.mixtures, stride=2)

    @functools.cached_property
    def _brief_mixtures(self) -> Mixtures:
        return with_doubtful_mean(self.mixtures, self.front_end.settings.ncep)

    def _without_room(self, survey: Survey) -> Survey | None:
        settings = self.front_end.settings
        filterbank = (settings.frate, settings.nfilt, settings.lowerf, settings.upperf)
        if filterbank != _ROOM_FILTERBANK or len(survey.energies) == 0:
            return None
        is_degraded = survey.lacks_treble or survey.noisy_scene is not None
        dry = without_reverberation(survey.energies, is_degraded=is_degraded)
        return None if dry is None else Survey(self.front_end, dry)


def load_sphinx_model(folder: Path) -> SphinxModel:
    definition = read_definition(_require(folder, "mdef", "mdef.txt"))
    settings_path = _find(folder, "feat.params", "feat_params.json")
    settings = read_settings(settings_path) if settings_path else Settings()
    transform = _load_transform(folder, settings)
    frame_size = 3 * settings.ncep if transform is None else len(transform)
    values = stream_values(settings, frame_size, settings_path or folder)
    mixtures = _load_mixtures(folder, definition, values)
    covariance = _cepstral_covariance(mixtures, settings.ncep) if transform is None else None
    transitions = _load_transitions(folder, definition)
    transitions[:, :, -1] -= PHONE_COST
    units = build_units(definition, transitions)
    front_end = FrontEnd(settings, transform, covariance)
    is_adaptable = transform is None and can_adapt(settings, mixtures, units)
    return SphinxModel(
        name=name_of(folder),
        units=units,
        front_end=front_end,
        mixtures=mixtures,
        dictionary=_load_dictionary(folder, definition.phones),
        noise_adapter=NoiseAdapter(front_end, mixtures, units, TUNING) if is_adaptable else None,
        language=stated_language(folder),
    )


def _find(folder: Path, *names: str) -> Path | None:
    return next((folder / name for name in names if (folder / name).is_file()), None)


def _require(folder: Path, *names: str) -> Path:
    if path := _find(folder, *names):
        return path
    raise ModelError(
        f"{folder}: there is no file {' or '.join(names)}. Name a Sphinx model's folder, which "
        "holds mdef, means, variances, transition_matrices, and sendump or mixture_weights."
    )


def _mismatch(path: Path, cause: str) -> ModelError:
    return ModelError(f"{path}: {cause}. Check that all the files come from the same model.")


def _load_transform(folder: Path, settings: Settings) -> Floats | None:
    path = _find(folder, "feature_transform")
    if path is None:
        return None
    matrix = parameters.read_transform(path)
    if matrix.shape[1] != 3 * settings.ncep:
        raise _mismatch(path, f"it takes {matrix.shape[1]} values, not {3 * settings.ncep}")
    return matrix[: settings.ldadim] if settings.ldadim > 0 else matrix


def _load_transitions(folder: Path, definition: Definition) -> Floats:
    path = _require(folder, "transition_matrices")
    transitions = parameters.read_transitions(path)
    matrices, states, _ = transitions.shape
    if states != definition.sequences.shape[1]:
        raise _mismatch(path, f"its phones have {states} states, unlike those of mdef")
    if definition.matrix_ids.min() < 0 or definition.matrix_ids.max() >= matrices:
        raise _mismatch(path, f"mdef refers to other matrices than its {matrices}")
    if not is_left_to_right(transitions):
        raise ModelError(f"{path}: going back or skipping several states is not supported.")
    return transitions


def _load_mixtures(folder: Path, definition: Definition, values: list[list[int]]) -> Mixtures:
    means = parameters.read_gaussians(_require(folder, "means"))
    variances = parameters.read_gaussians(_require(folder, "variances"))
    if [part.shape for part in means] != [part.shape for part in variances]:
        raise _mismatch(folder / "variances", "its sizes differ from those of means")
    widths, expected = [part.shape[2] for part in means], [len(stream) for stream in values]
    if widths != expected:
        cause = f"its streams have {widths} values, but the feature settings give {expected}"
        raise _mismatch(folder / "means", cause)

    codebook_count, gaussians, _ = means[0].shape
    weights = _load_weights(folder, (len(means), gaussians, definition.senone_count))
    streams = tuple(map(_build_stream, values, means, variances, weights))
    codebooks = _assign_codebooks(definition, codebook_count, folder / "means")
    return Mixtures(streams, codebooks, floor=FRAME_FLOOR / len(streams), reach=_REACH)


def _load_weights(folder: Path, shape: tuple[int, int, int]) -> Floats:
    path = _require(folder, "sendump", "mixture_weights")
    if path.name == "sendump":
        weights = parameters.read_quantised_weights(path, *shape)
    else:
        weights = parameters.read_weights(path)
    if weights.shape != shape:
        cause = f"its streams, Gaussians and senones number {weights.shape}, not {shape}"
        raise _mismatch(path, cause)
    return weights


def _build_stream(
    values: list[int], means: Floats, variances: Floats, weights: Floats
) -> FeatureStream:
    return FeatureStream(
        values=np.array(values, np.int32),
        means=means,
        variances=np.maximum(variances, VARIANCE_FLOOR),
        # Training can collapse a Gaussian onto one point, where it then outscores all real ones.
        usable=np.any(variances > VARIANCE_FLOOR, axis=2),
        weights=weights,
    )


def _cepstral_covariance(mixtures: Mixtures, count: int) -> NDArray[np.float64] | None:
    """Over all the Gaussians; None if the first stream does not begin with the cepstra."""
    stream = mixtures.streams[0]
    if stream.values[:count].tolist() != list(range(count)) or not stream.usable.any():
        return None
    means = stream.means[stream.usable][:, :count].astype(np.float64)
    means -= means.mean(axis=0)
    between = np.einsum("gi,gj->ij", means, means) / len(means)
    within = np.diag(stream.variances[stream.usable][:, :count].mean(axis=0))
    return np.asarray(between + within)


def _assign_codebooks(definition: Definition, codebook_count: int, path: Path) -> Ints:
    """The codebook of each senone. Only their number tells which kind of model this is."""
    if codebook_count == definition.senone_count:
        return np.arange(codebook_count, dtype=np.int32)
    codebooks = np.zeros(definition.senone_count, np.int32)
    if codebook_count == len(definition.phones):
        bases = np.concatenate([np.arange(codebook_count), definition.triphones[:, 1]])
        codebooks[definition.sequences[definition.sequence_ids]] = bases[:, None]
    elif codebook_count != 1:
        raise _mismatch(path, f"its {codebook_count} codebooks fit neither phones nor senones")
    return codebooks


def _load_dictionary(folder: Path, phones: Sequence[str]) -> Dictionary | None:
    """The dictionary in the folder or else beside it, where one named after the model wins."""
    beside = sorted(_dictionaries_in(folder.parent), key=lambda path: folder.name not in path.name)
    for path in (folder / "dict.txt", folder / "dict", *_dictionaries_in(folder), *beside):
        if path.is_file():
            if path in beside and folder.name.partition(".")[0] not in path.name:
                logging.getLogger("decoder").warning(
                    f"{folder}: the model has no dictionary, so {path.name} beside it is used. "
                    "Move the right one into the folder."
                )
            try:
                return Dictionary(path, phones)
            except LexiconError as error:
                raise ModelError(str(error)) from None
    return None


def _dictionaries_in(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.dict"), *folder.glob("*.dic")])
