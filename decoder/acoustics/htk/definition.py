"""The content of a model file, whichever form it was written in."""

from pathlib import Path

from attrs import frozen

from decoder import limits
from decoder.acoustics.htk.settings import Kind, Settings
from decoder.errors import ModelError
from decoder.support.arrays import Floats


@frozen(eq=False)
class State:
    gaussians: tuple[int, ...]  # rows of the means and variances
    weights: Floats  # [Gaussian]: probabilities


@frozen
class Hmm:
    states: tuple[int, ...]  # only those that emit
    matrix: int


@frozen(eq=False)
class Definition:
    """Every index in it is valid, and the size of each matrix fits the HMMs that use it."""

    path: Path
    kind: Kind
    settings: Settings
    means: Floats  # [Gaussian, value]
    variances: Floats  # [Gaussian, value]
    states: list[State]
    matrices: list[Floats]  # probabilities [from, to], with the entry first and the exit last
    hmms: dict[str, Hmm]


def unsupported(path: Path, what: str) -> ModelError:
    return ModelError(
        f"{path}: the model has {what}, which is not supported. Use one with a single stream, "
        "diagonal covariances and no duration model."
    )


def check_size(path: Path, values: int) -> None:
    """Call this before making a table whose size does not follow from the file's length."""
    if values > limits.MAX_MODEL_VALUES:
        raise ModelError(
            f"{path}: the model needs a table of {values:,} values, and the limit is "
            f"{limits.MAX_MODEL_VALUES:,}. The file may be damaged; copy the model again."
        )
