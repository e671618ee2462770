"""How a fit does on speakers whom it has not seen, and what each feature is worth."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from decoder.recognition.options import DEFAULT_THRESHOLD
from decoder.recognition.verification.calibration import Update, updated
from decoder.recognition.verification.hypothesis import Claim
from decoder.support.arrays import Doubles
from testbed.speakers import Group
from training.confidence.examples import Example, of_group
from training.confidence.fitting import FeatureNames, fit, guess_losses

HEADER = ("Fitted", "Log loss", "Right guesses accepted", "Wrong guesses accepted")

Fit = Mapping[Claim, Update]


def rows(examples: Sequence[Example], features: FeatureNames, whole: Fit) -> Iterator[list[str]]:
    """The `whole` fit has every feature, and has seen every corpus."""
    yield ["with every feature", *_both_ways(examples, features)]
    for claim, names in features.items():
        for name in names:
            fewer = {**features, claim: [each for each in names if each != name]}
            yield [f"without `{name}` of a {claim}", *_both_ways(examples, fewer)]
    yield from _corpus_rows(examples, features, whole)


def _both_ways(examples: Sequence[Example], features: FeatureNames) -> list[str]:
    """Each group of speakers is judged by a fit on the other, as one alone is too small to tell."""
    first, second = (of_group(examples, group) for group in (Group.FIT, Group.CHOOSE))
    doubts = [*_doubts(fit(second, features), first), *_doubts(fit(first, features), second)]
    return _figures(np.array(doubts), first + second)


def _corpus_rows(
    examples: Sequence[Example], features: FeatureNames, whole: Fit
) -> Iterator[list[str]]:
    """Each corpus is judged by a fit that has seen some of it, and by one that has seen none."""
    fitted_on = of_group(examples, Group.FIT)
    for corpus in sorted({each.corpus for each in examples}):
        own = [each for each in examples if each.corpus == corpus]
        if others := [each for each in fitted_on if each.corpus != corpus]:
            seen, unseen = (_figures(_doubts(f, own), own) for f in (whole, fit(others, features)))
            pairs = zip(seen, unseen, strict=True)
            yield [f"with {corpus}; without it", *map("; ".join, pairs)]


def _doubts(updates: Fit, examples: Sequence[Example]) -> Doubles:
    odds = (updated(each.odds, updates, each.evidence) for each in examples)
    return np.array([np.logaddexp(0, list(each.values())).sum() for each in odds])


def _figures(doubts: Doubles, examples: Sequence[Example]) -> list[str]:
    are_right = np.array([not each.wrong for each in examples])
    weights = np.array([each.weight for each in examples])
    losses = guess_losses(doubts, are_right)
    accepted = weights * (np.exp(-doubts) >= DEFAULT_THRESHOLD)
    shares = (
        accepted[each].sum() / max(weights[each].sum(), 1e-9) for each in (are_right, ~are_right)
    )
    return [f"{np.average(losses, weights=weights):.3f}", *(f"{each:.1%}" for each in shares)]
