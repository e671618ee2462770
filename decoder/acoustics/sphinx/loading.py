"""Loading a Sphinx model: the files of one folder, checked against each other and put together."""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.gaussians.mixtures import FeatureStream, Mixtures
from decoder.acoustics.packaged import name_of
from decoder.acoustics.sphinx import parameters
from decoder.acoustics.sphinx.definition import Definition, read_definition
from decoder.acoustics.sphinx.frontend import FrontEnd
from decoder.acoustics.sphinx.model import TUNING, SphinxModel
from decoder.acoustics.sphinx.robustness.noise_adapter import NoiseAdapter, can_adapt
from decoder.acoustics.sphinx.settings import Settings, read_settings, stream_values
from decoder.acoustics.sphinx.units import build_units, is_left_to_right
from decoder.acoustics.stated import stated_language
from decoder.errors import LexiconError, ModelError
from decoder.lexicon.dictionary import Dictionary
from decoder.support.arrays import Floats, Ints

# Frames overlap and are scored as if independent, so one more phone too easily fits them better.
PHONE_COST = 10.0  # nats

# How far below the frame's best Gaussian a score can fall, in nats. The streams share it equally:
# each of the usual three gets -14, where PocketSphinx stops each Gaussian at -9.83.
FRAME_FLOOR = -42.0
_REACH = 8.0  # nats; PocketSphinx mixes only the best four Gaussians
VARIANCE_FLOOR = 1e-4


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
