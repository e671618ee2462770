"""The fitted numbers that turn features into odds. Each model has a file of them.

`python -m training.confidence` writes those files.
"""

import functools
import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from decoder.errors import ModelError
from decoder.support.arrays import Doubles
from decoder.support.text import read_text

NamedFeatures = Mapping[str, float]


@frozen(eq=False, kw_only=True)
class OddsModel:
    """A weighted sum of some features, plus one layer of tanh units."""

    names: tuple[str, ...]  # of the features that it reads
    weights: Doubles  # [1 + name, 1 + unit]: the first row is the biases, the first column the sum
    outputs: Doubles  # [unit]

    def log_odds(self, features: NamedFeatures) -> float:
        """The log odds that a region with these features is wrong."""
        sums = (
            self.weights[0] + np.array([features[name] for name in self.names]) @ self.weights[1:]
        )
        return float(sums[0] + np.tanh(sums[1:]) @ self.outputs)


@frozen(kw_only=True)
class Stage:
    word: OddsModel
    gap: OddsModel


@frozen(kw_only=True)
class Calibration:
    first: Stage  # from the features of the search
    rivals: Stage | None = None  # what other words of the language add to those log odds
    rescored: Stage  # from those log odds and the features of rescoring
    spotted: OddsModel | None = None  # for all the words of a sentence inside other speech


@functools.cache
def load_calibration(path: Path) -> Calibration:
    text = read_text(path, ModelError)
    try:
        parts = json.loads(text)
        spotted = _odds_model(**parts.pop("spotted")) if "spotted" in parts else None
        return Calibration(spotted=spotted, **{name: _stage(each) for name, each in parts.items()})
    except (ValueError, TypeError, KeyError, AttributeError):
        raise ModelError(f"{path}: the calibration is damaged. Install or fit it again.") from None


def _stage(models: dict[str, dict[str, list[float]]]) -> Stage:
    return Stage(word=_odds_model(**models["word"]), gap=_odds_model(**models["gap"]))


def _odds_model(bias: list[float], outputs: list[float], **rows: list[float]) -> OddsModel:
    weights = np.array([bias, *rows.values()], float)
    return OddsModel(names=tuple(rows), weights=weights, outputs=np.array(outputs, float))
