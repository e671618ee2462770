"""How different the phones of a model sound, by the model's own Gaussians."""

import numpy as np

from decoder.acoustics.adaptation.mixture_profile import MixtureModel
from decoder.acoustics.gaussians.mixtures import Mixtures
from decoder.acoustics.interface import AcousticModel
from decoder.acoustics.models import load_model
from decoder.support.arrays import Doubles, Ints

_STATES_COMPARED = 3  # the start, the middle and the end of a phone


def phone_distances(model: AcousticModel) -> Doubles:
    """[phone, phone], scaled so that two phones are typically 1 apart.

    A network has no Gaussians. It borrows the default model's distances for the phones that have
    the same names, and any others are all equally far apart.
    """
    if isinstance(model, MixtureModel):
        return _of_mixtures(model)
    lender = load_model()
    assert isinstance(lender, MixtureModel)
    names, known = model.units.phones, lender.units.phones
    distances = 1 - np.eye(len(names))
    if set(names) - {names[model.units.silence]} <= set(known):
        own = [place for place, name in enumerate(names) if name in known]
        theirs = [known.index(names[place]) for place in own]
        distances[np.ix_(own, own)] = _of_mixtures(lender)[np.ix_(theirs, theirs)]
    return distances


def _of_mixtures(model: MixtureModel) -> Doubles:
    """Each state counts as one Gaussian, so this is the squared Mahalanobis distance."""
    units = model.units
    free = units.free_units[: len(units.phones)]
    first, last = units.first_state[free], units.first_state[free + 1] - 1
    states = np.linspace(first, last, _STATES_COMPARED, axis=1).round().astype(int)
    means, variances = _moments(model.mixtures, units.states["column"][states].ravel())
    means, variances = means.reshape(len(free), -1), variances.reshape(len(free), -1)
    squares = (means[:, None] - means) ** 2 / (variances[:, None] + variances)
    distances: Doubles = squares.sum(axis=2)
    return distances / (float(np.median(distances)) or 1.0)


def _moments(mixtures: Mixtures, columns: Ints) -> tuple[Doubles, Doubles]:
    """The mean and the variance [column, value] of whole mixtures."""
    means, variances = [], []
    codebooks = mixtures.codebooks[columns]
    for stream in mixtures.streams:
        weights = (stream.weights[:, columns].T * stream.usable[codebooks])[:, :, None]
        weights = weights / weights.sum(axis=1, keepdims=True)
        centres = stream.means[codebooks]
        mean = (weights * centres).sum(axis=1)
        spreads = stream.variances[codebooks] + (centres - mean[:, None]) ** 2
        means.append(mean)
        variances.append((weights * spreads).sum(axis=1))
    return np.hstack(means).astype(float), np.hstack(variances).astype(float)
