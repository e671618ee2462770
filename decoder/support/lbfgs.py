"""Minimising a smooth function by L-BFGS (Nocedal, 1980). SciPy has it, but is a large library."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from decoder.support.arrays import Doubles

Objective = Callable[[Doubles], tuple[float, Doubles]]  # gives the value and its gradient

_REMEMBERED_STEPS = 10
_SUFFICIENT_SHARE = 1e-4  # of the fall that the gradient promises, which a step must reach
_MOST_HALVINGS = 20


class _Step(NamedTuple):
    move: Doubles
    turn: Doubles  # the change of the gradient
    curvature: float  # the product of the two


def minimised(
    objective: Objective, start: Doubles, *, most_steps: int, tolerance: float
) -> Doubles:
    """It stops early once a step gains less than the `tolerance`, as a share of the value."""
    point, (value, gradient) = start, objective(start)
    steps: deque[_Step] = deque(maxlen=_REMEMBERED_STEPS)
    for _ in range(most_steps):
        move = _proposal(gradient, steps)
        for _ in range(_MOST_HALVINGS):
            new_value, new_gradient = objective(point + move)
            if new_value <= value + _SUFFICIENT_SHARE * np.vdot(gradient, move):
                break
            move = move / 2
        else:
            return point
        turn = new_gradient - gradient
        if (curvature := float(np.vdot(move, turn))) > 0:
            steps.append(_Step(move, turn, curvature))
        if value - new_value <= tolerance * abs(value):
            return point + move
        point, value, gradient = point + move, new_value, new_gradient
    return point


def _proposal(gradient: Doubles, steps: Sequence[_Step]) -> Doubles:
    """Newton's step, by the curvature that the earlier steps have met."""
    if not steps:
        return np.asarray(-gradient / max(float(np.linalg.norm(gradient)), 1.0))
    move: Doubles = -gradient
    weights = []
    for step in reversed(steps):
        weights.append(np.vdot(step.move, move) / step.curvature)
        move = move - weights[-1] * step.turn
    move = move * (steps[-1].curvature / np.vdot(steps[-1].turn, steps[-1].turn))
    for step, weight in zip(steps, reversed(weights), strict=True):
        move = move + (weight - np.vdot(step.turn, move) / step.curvature) * step.move
    return np.asarray(move)
