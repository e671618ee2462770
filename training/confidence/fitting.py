"""Fitting a curve for each feature by logistic regression, whose loss has only one minimum."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import asdict
from scipy.optimize import minimize
from scipy.special import expit

from decoder.recognition.verification.calibration import (
    ODDS_SO_FAR,
    VERSION,
    Calibration,
    Curve,
    Update,
)
from decoder.recognition.verification.hypothesis import Claim
from decoder.support.arrays import Doubles
from decoder.support.atomic import write_atomically
from training.confidence.examples import Example

FeatureNames = Mapping[Claim, Sequence[str]]

_QUANTILES = (0.01, 0.3, 0.6, 0.85, 0.99)  # where a curve may bend
_DECAY = 1.0  # on the square of each rise of a curve
_BIAS_DECAY = 0.01  # It keeps the bias finite where no example is wrong.
_DECIMALS = 3


def fit(examples: Sequence[Example], features: FeatureNames) -> dict[Claim, Update]:
    """It is as if the regions of a guess were checked in a random order, until one proved wrong.

    Each counts by the chance that it would be reached. Their probabilities then multiply to that of
    the guess, although one mistake often spoils several regions.
    """
    updates, mean_weight = {}, np.mean([each.weight for each in examples])
    for claim, names in features.items():
        rows, offsets, are_wrong, weights = [], [], [], []
        for example in examples:
            for region, own in example.evidence.items():
                if region.claim is claim:
                    named = own | {ODDS_SO_FAR: example.odds[region]}
                    rows.append([named[name] for name in names])
                    offsets.append(example.odds[region])
                    are_wrong.append(region in example.wrong)
                    weights.append(example.weight / mean_weight / len({region, *example.wrong}))
        if rows:
            columns = dict(zip(names, np.array(rows, float).T, strict=True))
            updates[claim] = fit_curves(columns, *map(np.array, (offsets, are_wrong, weights)))
    return updates


def fit_curves(
    features: Mapping[str, Doubles], offsets: Doubles, are_wrong: Doubles, weights: Doubles
) -> Update:
    """The unknowns are the bias and the rise of each curve between two of its points."""
    knots = {name: _knots(values, are_wrong, weights) for name, values in features.items()}
    ramps = [
        np.clip((features[name][:, None] - at[:-1]) / np.diff(at), 0, 1)
        for name, at in knots.items()
    ]
    inputs = np.column_stack([np.ones(len(offsets)), *ramps])
    owners = np.array(["", *(name for name, at in knots.items() for _ in at[1:])])
    decays = np.where(owners == "", _BIAS_DECAY, _DECAY)
    means = np.where(owners == "", 0, np.average(inputs, axis=0, weights=weights))
    inputs -= means  # The minimum is then found in far fewer steps.

    def loss_and_gradient(numbers: Doubles) -> tuple[float, Doubles]:
        odds = offsets + inputs @ numbers
        loss = weights @ (np.logaddexp(0, odds) - are_wrong * odds) + decays @ numbers**2 / 2
        return loss, (weights * (expit(odds) - are_wrong)) @ inputs + decays * numbers

    bounds = [(0 if name.endswith("_ratio") else None, None) for name in owners]
    numbers = minimize(
        loss_and_gradient, np.zeros(len(owners)), jac=True, bounds=bounds, tol=1e-11
    ).x
    curves = {
        name: Curve(at.tolist(), np.cumsum([0, *numbers[owners == name]]).round(_DECIMALS).tolist())
        for name, at in knots.items()
    }
    return Update(round(numbers[0] - means @ numbers, _DECIMALS), curves)


def write_calibration(path: Path, calibration: Calibration) -> None:
    """It has one line for each feature, so that a change can be read."""
    sources = {
        source: {
            claim: {"bias": update.bias}
            | {name: asdict(each) for name, each in update.curves.items()}
            for claim, update in updates.items()
        }
        for source, updates in calibration.sources.items()
    }
    parts = {"version": VERSION, "model": calibration.model, "digest": calibration.digest}
    text = json.dumps(parts | {"sources": sources}, indent=1)
    text = re.sub(r'\{\s*"at"[^}]*\}', lambda found: json.dumps(json.loads(found[0])), text)
    write_atomically(path, f"{text}\n".encode())


def _knots(values: Doubles, are_wrong: Doubles, weights: Doubles) -> Doubles:
    """Wrong regions are few, so they are made to count as much as the right ones."""
    balanced = weights / np.bincount(are_wrong, weights)[are_wrong.astype(int)]
    knots = np.quantile(values, _QUANTILES, weights=balanced, method="inverted_cdf")
    return np.unique(knots.round(_DECIMALS))
