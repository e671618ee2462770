"""The fitted curves that turn evidence into odds. `python -m training.confidence` writes them."""

import functools
import json
import logging
import math
import shlex
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from decoder.acoustics.interface import AcousticModel, CarriesCalibration, OwnsCalibration
from decoder.errors import ModelError
from decoder.recognition.verification.hypothesis import Claim, Evidence, Odds
from decoder.support.text import read_text

VERSION = 4  # It rises with any change to what a feature means, and if one is removed.
ODDS_SO_FAR = "odds_so_far"  # Every source has this feature, so that it can weigh those before it.


@frozen
class Curve:
    """Straight lines between some points. It is level beyond both ends."""

    at: list[float]
    log_odds: list[float]


@frozen(eq=False)
class Update:
    """What one source adds to the log odds that one kind of claim is wrong."""

    bias: float
    curves: Mapping[str, Curve]  # by the name of their feature

    def of(self, rows: list[dict[str, float]]) -> list[float]:
        total = np.full(len(rows), self.bias)
        for name, curve in self.curves.items():
            if name not in rows[0]:
                raise ModelError(
                    f"The calibration of the model or profile needs the feature {name!r}, which "
                    "this release lacks. Upgrade cell-decoder, or make that file again."
                )
            total += np.interp([row[name] for row in rows], curve.at, curve.log_odds)
        return list(total.tolist())


@frozen(eq=False, kw_only=True)
class Calibration:
    model: str  # that it was fitted on
    digest: str | None  # of that model; None if all its family share the calibration
    sources: dict[str, Mapping[Claim, Update]]


def updated(odds: Odds, updates: Mapping[Claim, Update], evidence: Evidence) -> Odds:
    changed = dict(odds)
    for claim, update in updates.items():
        if regions := [each for each in evidence if each.claim is claim]:
            rows = [evidence[each] | {ODDS_SO_FAR: odds[each]} for each in regions]
            for region, change in zip(regions, update.of(rows), strict=True):
                changed[region] += change
    return changed


@functools.lru_cache(maxsize=8)
def calibration_of(model: AcousticModel) -> Calibration:
    """With no curves at all, nothing is accepted, but a new calibration can still be fitted."""
    digest = model.digest if isinstance(model, OwnsCalibration) else None
    found = _own(model)
    if found is None or found.digest != digest:
        logging.getLogger("decoder").warning(_advice(model, digest))
    if found is None and isinstance(model, OwnsCalibration):
        found = _read(model.stand_in_calibration)
    return found or Calibration(model=model.name, digest=digest, sources={})


def _own(model: AcousticModel) -> Calibration | None:
    if not isinstance(model, CarriesCalibration):
        return _read(model.calibration)
    return _parsed(model.calibration_text, model.calibration) if model.calibration_text else None


def _advice(model: AcousticModel, digest: str | None) -> str:
    if isinstance(model, CarriesCalibration):
        return (
            f"{model.calibration} holds no calibration that this release fitted for its head, so "
            "confidences may be wrong. Run `decoder adapt` again, with a model that has one."
        )
    name = shlex.quote(str(model.calibration.parent) if digest else model.name)
    return (
        f"{model.calibration} was not fitted for this model by this release, so confidences may be "
        "wrong. To fit it, run this in a copy of the project:\n"
        f"  python -m training.confidence {name}"
    )


def _read(path: Path) -> Calibration | None:
    """None if it is missing or has another version."""
    return _parsed(read_text(path, ModelError), path) if path.exists() else None


def _parsed(text: str, path: Path) -> Calibration | None:
    try:
        parts = json.loads(text)
        if parts.get("version") != VERSION:
            return None
        sources: dict[str, Mapping[Claim, Update]] = {
            source: {Claim(claim): _update(**each) for claim, each in updates.items()}
            for source, updates in parts["sources"].items()
        }
        return Calibration(model=parts["model"], digest=parts["digest"], sources=sources)
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise ModelError(f"{path}: the calibration is damaged. Install or fit it again.") from None


def _update(bias: float, **curves: dict[str, list[float]]) -> Update:
    return Update(_finite(bias), {name: _curve(**points) for name, points in curves.items()})


def _curve(at: list[float], log_odds: list[float]) -> Curve:
    if not at or len(at) != len(log_odds):
        raise ValueError("a curve needs points, each with its log odds")
    return Curve(list(map(_finite, at)), list(map(_finite, log_odds)))


def _finite(number: float) -> float:
    if not math.isfinite(number):
        raise ValueError(f"{number} is not finite")
    return float(number)
