"""Fitting networks that judge regions, when only whole sentences are known to be right or wrong.

A sentence is right only if all its regions are. Nobody says which region spoiled a wrong sentence,
but over many sentences the fit sees which kinds of region keep turning up in the wrong ones.
"""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from scipy.optimize import minimize
from scipy.special import expit

from decoder.recognition.verification.calibration import OddsModel
from decoder.support.arrays import Doubles

_STEPS = 400
_MISLABELLED = 1e-3  # nats of doubt that every sentence has, so that no label can cost too much


@frozen(eq=False, kw_only=True)
class Regions:
    """Those that one network judges."""

    names: tuple[str, ...]
    features: Doubles  # [region, name]
    sentences: np.ndarray  # [region]: the index of its sentence
    log_odds: Doubles  # [region]: that it is wrong, to which the network adds


@frozen(eq=False, kw_only=True)
class Sentences:
    is_right: np.ndarray
    weights: Doubles
    doubts: Doubles  # minus the log probability that their other regions are right


@frozen(kw_only=True)
class Shape:
    units: int  # of each member
    members: int  # that are fitted from different starts, and averaged
    decay: float  # of the weights


def fit(groups: Sequence[Regions], sentences: Sentences, shape: Shape) -> list[OddsModel]:
    """One network for each group."""
    members = [_fit_once(groups, sentences, shape, seed) for seed in range(shape.members)]
    return [_averaged(networks) for networks in zip(*members, strict=True)]


def _fit_once(
    groups: Sequence[Regions], sentences: Sentences, shape: Shape, seed: int
) -> list[OddsModel]:
    inputs = [np.column_stack([np.ones(len(each.features)), each.features]) for each in groups]
    sizes = [each.shape[1] * (1 + shape.units) + shape.units for each in inputs]
    starts = np.cumsum([0, *sizes[:-1]])
    decays = np.full(sum(sizes), shape.decay)
    decays[starts] = 0.0  # the bias of each sum

    def networks_of(numbers: Doubles) -> list[OddsModel]:
        parts = np.split(numbers, starts[1:])
        halves = (np.split(part, [len(part) - shape.units]) for part in parts)
        return [
            OddsModel(
                names=group.names, weights=weights.reshape(-1, 1 + shape.units), outputs=outputs
            )
            for group, (weights, outputs) in zip(groups, halves, strict=True)
        ]

    def loss_and_gradient(numbers: Doubles) -> tuple[float, Doubles]:
        loss, gradient = _loss(networks_of(numbers), inputs, groups, sentences)
        return loss + decays @ numbers**2 / 2, gradient + decays * numbers

    first = np.random.default_rng(seed).normal(0, 0.2, sum(sizes))
    options = {"maxiter": _STEPS}
    return networks_of(
        minimize(loss_and_gradient, first, jac=True, method="L-BFGS-B", options=options).x
    )


def _loss(
    networks: list[OddsModel],
    inputs: list[Doubles],
    groups: Sequence[Regions],
    sentences: Sentences,
) -> tuple[float, Doubles]:
    """Minus the log likelihood of the labels, and its gradient."""
    doubts, forward = sentences.doubts + _MISLABELLED, []
    for network, rows, group in zip(networks, inputs, groups, strict=True):
        sums = rows @ network.weights
        units = np.tanh(sums[:, 1:])
        log_odds = group.log_odds + sums[:, 0] + units @ network.outputs
        doubts = doubts + np.bincount(group.sentences, np.logaddexp(0, log_odds), len(doubts))
        forward.append((units, log_odds))

    losses = np.where(sentences.is_right, doubts, -np.log(-np.expm1(-doubts)))
    slopes = sentences.weights * np.where(sentences.is_right, 1, -1 / np.expm1(doubts.clip(max=50)))
    gradients = []
    for network, rows, group, (units, log_odds) in zip(
        networks, inputs, groups, forward, strict=True
    ):
        by_odds = slopes[group.sentences] * expit(log_odds)
        by_units = by_odds[:, None] * network.outputs * (1 - units**2)
        gradients += [(rows.T @ np.column_stack([by_odds, by_units])).ravel(), units.T @ by_odds]
    return float(sentences.weights @ losses), np.concatenate(gradients)


def _averaged(networks: Sequence[OddsModel]) -> OddsModel:
    direct = np.mean([each.weights[:, 0] for each in networks], axis=0)
    weights = np.column_stack([direct, *(each.weights[:, 1:] for each in networks)])
    outputs = np.concatenate([each.outputs for each in networks]) / len(networks)
    return OddsModel(names=networks[0].names, weights=weights, outputs=outputs)
