"""The fitted numbers that turn clues into odds. `training/confidence` writes them."""

import functools
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from decoder.support.arrays import Doubles

FOLDER = Path(__file__).with_name("calibrations")


@frozen(eq=False)
class Network:
    """A weighted sum of the clues, plus one layer of tanh units."""

    weights: Doubles  # [1 + clue, 1 + unit]: the first row is the biases, the first column the sum
    outputs: Doubles  # [unit]

    def log_odds(self, clues: Sequence[float]) -> float:
        """That the path is wrong in a stretch."""
        sums = self.weights[0] + np.asarray(clues) @ self.weights[1:]
        return float(sums[0] + np.tanh(sums[1:]) @ self.outputs)


@frozen(kw_only=True)
class Stage:
    word: Network
    gap: Network


@frozen(kw_only=True)
class Calibration:
    """For one kind of scores."""

    first: Stage  # from the clues of the search
    second: Stage | None  # what rivals add to its log odds; None for a kind with no dictionary


@functools.cache
def load_calibration(name: str) -> Calibration:
    stages = json.loads((FOLDER / f"{name}.json").read_text("utf-8"))
    second = _stage(stages["second"]) if "second" in stages else None
    return Calibration(first=_stage(stages["first"]), second=second)


def _stage(networks: dict[str, Any]) -> Stage:
    return Stage(word=_network(networks["word"]), gap=_network(networks["gap"]))


def _network(rows: dict[str, list[float]]) -> Network:
    *weights, outputs = rows.values()
    return Network(np.array(weights), np.array(outputs))
