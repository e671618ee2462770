"""The settings of a decoder, and their checks. `Decoder` documents them."""

import math
import numbers
from typing import Literal

from attrs import frozen

from decoder import limits
from decoder.acoustics.methods import METHOD_NAMES
from decoder.errors import OptionError
from decoder.grammar.constraints.protocol import Constraint
from decoder.support.paths import FilePath

DEFAULT_THRESHOLD = 0.5
_CONSTRAINT_METHODS = ("start", "step", "final")

Spot = bool | Literal["start"]


@frozen(kw_only=True)
class Options:
    beam: float | None
    word_weight: float | None
    nbest: int
    constraints: tuple[Constraint, ...]
    word_cells: bool
    merge: bool
    reject: bool
    threshold: float
    rescore: FilePath | None
    method: str | None
    spot: Spot
    speaker: FilePath | None

    def accepts(self, confidence: float) -> bool:
        return confidence >= self.threshold or not self.reject

    def __attrs_post_init__(self) -> None:
        given = {"beam": self.beam, "word_weight": self.word_weight}
        numeric = {name: value for name, value in given.items() if value is not None}
        for name, value in {**numeric, "threshold": self.threshold}.items():
            if not isinstance(value, numbers.Real):
                raise OptionError(f"{name} must be a number, not {value!r}.")
        if self.beam is not None and not self.beam > 0:
            raise OptionError(f"The beam must be a positive number of nats, not {self.beam}.")
        if self.word_weight is not None and not 0 <= self.word_weight < math.inf:
            raise OptionError(f"The word weight must be 0 or more, not {self.word_weight}.")
        if not isinstance(self.nbest, numbers.Integral) or not 1 <= self.nbest <= limits.MAX_NBEST:
            raise OptionError(f"nbest must be from 1 to {limits.MAX_NBEST}, not {self.nbest}.")
        if not 0 <= self.threshold <= 1:
            raise OptionError(f"The threshold must be from 0 to 1, not {self.threshold}.")
        if isinstance(self.spot, str) and self.spot != "start":
            raise OptionError(f'spot must be True, False or "start", not {self.spot!r}.')
        if self.method is not None and self.method not in METHOD_NAMES:
            names = ", ".join(METHOD_NAMES)
            raise OptionError(f"There is no method {self.method!r}. Choose from: {names}")
        if self.method is not None and self.rescore is not None:
            raise OptionError(
                "A method replaces the search, whose paths rescoring needs. Leave out either "
                "--method or --rescore (method= or rescore= in Python)."
            )
        for constraint in self.constraints:
            if not all(callable(getattr(constraint, name, None)) for name in _CONSTRAINT_METHODS):
                raise OptionError(
                    f"{constraint!r} is not a constraint. It needs start, step and final methods."
                )
