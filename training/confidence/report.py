"""How a fit does on the speakers that are for choosing, and what each feature is worth."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from decoder.recognition.options import DEFAULT_THRESHOLD
from decoder.recognition.verification.calibration import Update, updated
from decoder.recognition.verification.hypothesis import Claim
from testbed.speakers import Group
from training.confidence.examples import Example, of_group
from training.confidence.fitting import FeatureNames, fit, guess_losses

HEADER = ("Fitted", "Log loss", "Right guesses accepted", "Wrong guesses accepted")

Fit = Mapping[Claim, Update]


def rows(examples: Sequence[Example], features: FeatureNames, whole: Fit) -> Iterator[list[str]]:
    """The `whole` fit has every feature, and has seen every corpus."""
    yield ["with every feature", *figures(whole, of_group(examples, Group.CHOOSE))]
    yield from _ablation_rows(examples, features)
    yield from _corpus_rows(examples, features, whole)


def _ablation_rows(examples: Sequence[Example], features: FeatureNames) -> Iterator[list[str]]:
    """The fit without each of its features."""
    fitted_on, judged = (of_group(examples, group) for group in (Group.FIT, Group.CHOOSE))
    for claim, names in features.items():
        for name in names:
            fewer = {**features, claim: [each for each in names if each != name]}
            yield [f"without `{name}` of a {claim}", *figures(fit(fitted_on, fewer), judged)]


def _corpus_rows(
    examples: Sequence[Example], features: FeatureNames, whole: Fit
) -> Iterator[list[str]]:
    """Each corpus is judged by a fit that has seen some of it, and by one that has seen none."""
    fitted_on = of_group(examples, Group.FIT)
    for corpus in sorted({each.corpus for each in examples}):
        own = [each for each in examples if each.corpus == corpus]
        if others := [each for each in fitted_on if each.corpus != corpus]:
            pairs = zip(figures(whole, own), figures(fit(others, features), own), strict=True)
            yield [f"with {corpus}; without it", *map("; ".join, pairs)]


def figures(updates: Fit, examples: Sequence[Example]) -> list[str]:
    odds = (updated(each.odds, updates, each.evidence) for each in examples)
    doubts = np.array([np.logaddexp(0, list(each.values())).sum() for each in odds])
    are_right = np.array([not each.wrong for each in examples])
    weights = np.array([each.weight for each in examples])
    losses = guess_losses(doubts, are_right)
    accepted = weights * (np.exp(-doubts) >= DEFAULT_THRESHOLD)
    shares = (
        accepted[each].sum() / max(weights[each].sum(), 1e-9) for each in (are_right, ~are_right)
    )
    return [f"{np.average(losses, weights=weights):.3f}", *(f"{each:.1%}" for each in shares)]
