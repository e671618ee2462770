"""From labelled sentences and the features of their regions to a file of fitted numbers."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import asdict, define, field

from decoder.recognition.verification.calibration import (
    Calibration,
    NamedFeatures,
    OddsModel,
    Stage,
)
from decoder.recognition.verification.regions import Claim, Region
from decoder.support.atomic import write_atomically
from testbed.cases import Case
from training.confidence.noisy_or import Regions, Sentences, Shape, fit

# A kind of case: its name, the weight of all its cases together, and those cases.
Weighted = tuple[str, float, Iterable[Case]]
RegionFeatures = Mapping[Region, NamedFeatures]


@define(kw_only=True)
class Label:
    """Of the best sentence for a case."""

    kind: str
    is_right: bool
    weight: float
    odds: dict[Region, float] = field(factory=dict)  # by an earlier stage, to which the next adds


def fit_stage(labels: Sequence[Label], features: Sequence[RegionFeatures], shape: Shape) -> Stage:
    """On the regions that have `features`. The others keep the odds that they have."""
    doubts = [
        sum(np.logaddexp(0, odds) for each, odds in label.odds.items() if each not in judged)
        for label, judged in zip(labels, features, strict=True)
    ]
    sentences = Sentences(
        is_right=np.array([label.is_right for label in labels]),
        weights=np.array([label.weight for label in labels]),
        doubts=np.array(doubts, float),
    )
    groups = [_group(labels, features, are_words) for are_words in (True, False)]
    word, gap = fit(groups, sentences, shape)
    return Stage(word=word, gap=gap)


def write_calibration(path: Path, calibration: Calibration) -> None:
    """With one line for each feature, so that a change can be read."""
    texts = []
    for name, part in asdict(calibration, recurse=False).items():
        if isinstance(part, Stage):
            texts.append(
                f'"{name}": {{\n  "word": {_text(part.word)},\n  "gap": {_text(part.gap)}\n}}'
            )
        elif part is not None:
            texts.append(f'"{name}": {_text(part)}')
    write_atomically(path, ("{" + ", ".join(texts) + "}\n").encode())


def _group(labels: Sequence[Label], features: Sequence[RegionFeatures], are_words: bool) -> Regions:
    chosen = [
        (number, region)
        for number, judged in enumerate(features)
        for region in judged
        if (region.claim is not Claim.PAUSE) == are_words
    ]
    rows = [features[number][region] for number, region in chosen]
    names = tuple(rows[0]) if rows else ()
    return Regions(
        names=names,
        features=np.array([[row[name] for name in names] for row in rows]).reshape(
            len(rows), len(names)
        ),
        sentences=np.array([number for number, _ in chosen], int),
        log_odds=np.array([labels[number].odds.get(region, 0.0) for number, region in chosen]),
    )


def _text(model: OddsModel) -> str:
    rows = zip(("bias", *model.names, "outputs"), (*model.weights, model.outputs), strict=True)
    lines = (f'    "{name}": {json.dumps(row.round(3).tolist())}' for name, row in rows)
    return "{\n" + ",\n".join(lines) + "\n  }"
