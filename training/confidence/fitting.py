"""Fitting a curve for each feature, so that the confidence tells which guesses are right."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import asdict
from numpy.typing import NDArray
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
Flags = NDArray[np.bool_]

_QUANTILES = (0.01, 0.3, 0.6, 0.85, 0.99)  # where a curve may bend
_LEAST_SPAN = 0.1  # the share of a feature's range that those quantiles must cover
_DECAY = 1.0  # on the square of each rise of a curve
# Only a few examples speak for a feature that is nearly always the same. The usual decay would
# silence them, and leave a word accepted although a rival fits twenty times as well.
_RARE_DECAY = 0.1
_BIAS_DECAY = 0.01  # It keeps the bias finite where no example is wrong.
# Which region is wrong is known less surely than whether the guess is, so it counts for less.
_REGION_WEIGHT = 0.15
_LEAST_CHANCE = 1e-4  # that a guess is wrong
_BIAS = "bias"
_DECIMALS = 3


def fit(examples: Sequence[Example], features: FeatureNames) -> dict[Claim, Update]:
    """It starts from the regions alone, whose loss has only one minimum, and adds the guesses."""
    regions = _Regions(examples)
    claims = [claim for claim in features if claim in regions.rows]
    curves = [_Curves(regions, claim, features[claim]) for claim in claims]
    if not curves:
        return {}
    names = np.concatenate([each.names for each in curves])
    cuts = np.cumsum([len(each.names) for each in curves])[:-1]
    decays = np.concatenate([each.decays for each in curves])
    bounds = [(0 if name.endswith("_ratio") else None, None) for name in names]

    def loss_and_gradient(numbers: Doubles, guess_weight: float) -> tuple[float, Doubles]:
        odds = regions.odds.copy()
        for each, own in zip(curves, np.split(numbers, cuts), strict=True):
            odds[each.places] += each.inputs @ own
        loss, slopes = regions.loss(odds, guess_weight)
        gradient = np.concatenate([slopes[each.places] @ each.inputs for each in curves])
        return loss + decays @ numbers**2 / 2, gradient + decays * numbers

    numbers = np.zeros(len(names))
    for weight in (0.0, 1.0):
        numbers = minimize(loss_and_gradient, numbers, weight, jac=True, bounds=bounds, tol=1e-9).x
    parts = zip(claims, curves, np.split(numbers, cuts), strict=True)
    return {claim: each.update(own) for claim, each, own in parts}


def guess_losses(doubts: Doubles, are_right: Flags) -> Doubles:
    """A doubt is minus the log of the confidence."""
    return np.where(are_right, doubts, -np.log(_LEAST_CHANCE - np.expm1(-doubts)))


class _Regions:
    """Those of all the guesses, in one table."""

    def __init__(self, examples: Sequence[Example]) -> None:
        regions = [(example, region) for example in examples for region in example.odds]
        weights = np.array([each.weight for each in examples])
        self._guess_weights = weights / weights.mean()
        self._are_right = np.array([not each.wrong for each in examples])
        self._guesses = np.repeat(range(len(examples)), [len(each.odds) for each in examples])
        self.odds = np.array([example.odds[region] for example, region in regions], float)
        self.are_wrong = np.array([region in example.wrong for example, region in regions])
        # It is as if they were checked in a random order until one proved wrong, since one mistake
        # often spoils several. Each counts by the chance that it would be reached.
        reached = [1 / len({region, *example.wrong}) for example, region in regions]
        self.weights = self._guess_weights[self._guesses] * reached
        self.rows: dict[Claim, dict[int, Mapping[str, float]]] = {}  # the features, by place
        for place, (example, region) in enumerate(regions):
            if region in example.evidence:
                row = example.evidence[region] | {ODDS_SO_FAR: example.odds[region]}
                self.rows.setdefault(region.claim, {})[place] = row

    def loss(self, odds: Doubles, guess_weight: float) -> tuple[float, Doubles]:
        """The log loss of the regions and of the guesses, and its slope for each of the odds."""
        own_doubts, chances = np.logaddexp(0, odds), expit(odds)
        loss = _REGION_WEIGHT * self.weights @ (own_doubts - self.are_wrong * odds)
        slopes = _REGION_WEIGHT * self.weights * (chances - self.are_wrong)

        doubts, weights = np.bincount(self._guesses, own_doubts), guess_weight * self._guess_weights
        losses = guess_losses(doubts, self._are_right)
        by_doubt = weights * np.where(self._are_right, 1, -np.exp(losses - doubts))
        return loss + weights @ losses, slopes + by_doubt[self._guesses] * chances


class _Curves:
    """They belong to one claim. The unknowns are the bias, and the rise of each curve between two
    points.
    """

    def __init__(self, regions: _Regions, claim: Claim, features: Sequence[str]) -> None:
        rows = regions.rows[claim]
        self.places = np.array(list(rows))
        are_wrong, weights = regions.are_wrong[self.places], regions.weights[self.places]
        self._knots, ramps, self.decays = {}, [], [_BIAS_DECAY]
        for name in features:
            values = np.array([row[name] for row in rows.values()], float)
            at, decay = _knots_and_decay(values, are_wrong, weights)
            self._knots[name] = at
            self.decays += [decay] * (len(at) - 1)
            ramps.append(np.clip((values[:, None] - at[:-1]) / np.diff(at), 0, 1))
        inputs = np.column_stack([np.ones(len(rows)), *ramps])
        self.names = np.array([_BIAS, *(n for n, at in self._knots.items() for _ in at[1:])])
        self._means = np.where(self.names == _BIAS, 0, np.average(inputs, axis=0, weights=weights))
        self.inputs = inputs - self._means  # The minimum is then found in far fewer steps.

    def update(self, numbers: Doubles) -> Update:
        curves = {}
        for name, at in self._knots.items():
            log_odds = np.cumsum([0, *numbers[self.names == name]])
            curves[name] = Curve(at.tolist(), log_odds.round(_DECIMALS).tolist())
        return Update(round(numbers[0] - self._means @ numbers, _DECIMALS), curves)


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


def _knots_and_decay(values: Doubles, are_wrong: Flags, weights: Doubles) -> tuple[Doubles, float]:
    """Wrong regions are few, so they are made to count as much as the right ones.

    The quantiles miss a feature that is nearly always the same, so its knots are spread evenly.
    """
    balanced = weights / np.bincount(are_wrong, weights)[are_wrong.astype(int)]
    knots = np.quantile(values, _QUANTILES, weights=balanced, method="inverted_cdf")
    if np.ptp(knots) < _LEAST_SPAN * np.ptp(values):
        knots = np.linspace(values.min(), values.max(), len(_QUANTILES) - 1)
        return np.unique(knots.round(_DECIMALS)), _RARE_DECAY
    return np.unique(knots.round(_DECIMALS)), _DECAY
