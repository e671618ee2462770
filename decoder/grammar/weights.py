"""The weights that an author gives to alternatives."""

import math
import re
from collections.abc import Sequence
from typing import TypeVar

from decoder.grammar.notation import NotationError

_Alternative = TypeVar("_Alternative")

# JSGF takes whatever Java's Float.valueOf does, so 8f is a number.
_DECIMAL = re.compile(r"(\+?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)[fd]?", re.IGNORECASE)


def read_weight(written: str) -> float:
    number = _DECIMAL.fullmatch(written.strip())
    if number is None or math.isinf(float(number[1])):
        raise NotationError("a weight is a number from zero up, such as 5, 0.25 or 1e-3.")
    return float(number[1])


def with_log_weights(
    alternatives: Sequence[_Alternative], weights: Sequence[float | None]
) -> list[tuple[_Alternative, float]]:
    """The alternatives that can be said, each with its log weight. No weight counts as 1.

    The heaviest gets zero, so that equal weights mean the same as none.
    """
    given = [1.0 if weight is None else weight for weight in weights]
    heaviest = max(given)
    if not heaviest:
        raise NotationError("every alternative has weight zero. Give one a weight above zero.")
    return [
        (alternative, math.log(weight) - math.log(heaviest))
        for alternative, weight in zip(alternatives, given, strict=True)
        if weight
    ]
