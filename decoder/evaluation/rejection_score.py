"""How well rejection keeps right sentences and turns away everything else."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from statistics import fmean

from attrs import define, field, frozen

from decoder.recognition.result import Result


@define
class Guesses:
    """Results of one kind: right, wrong, or of speech that is not the grammar's."""

    count: int = 0
    accepted: int = 0
    # Only of whole sentences, because no threshold would accept anything else.
    confidences: list[float] = field(factory=list)

    def add(self, result: Result) -> None:
        self.count += 1
        self.accepted += bool(result)
        if result.tree is not None and result.confidence is not None:
            self.confidences.append(result.confidence)

    @property
    def turned_away(self) -> int:
        return self.count - self.accepted

    @property
    def mean_confidence(self) -> float | None:
        return fmean(self.confidences) if self.confidences else None

    def share_reaching(self, threshold: float) -> float:
        return sum(confidence >= threshold for confidence in self.confidences) / self.count


@frozen
class OperatingPoint:
    threshold: float
    false_accept_rate: float
    false_reject_rate: float


@define
class RejectionScore:
    """A false accept is other speech that was `ok`. A false reject is a right guess that wasn't."""

    right: Guesses = field(factory=Guesses)
    wrong: Guesses = field(factory=Guesses)
    other: Guesses = field(factory=Guesses)

    @property
    def false_accept_rate(self) -> float | None:
        return self.other.accepted / self.other.count if self.other.count else None

    @property
    def false_reject_rate(self) -> float | None:
        return self.right.turned_away / self.right.count if self.right.count else None

    @property
    def auc_against_wrong(self) -> float | None:
        return area_under_roc(self.right.confidences, self.wrong.confidences)

    @property
    def auc_against_other(self) -> float | None:
        return area_under_roc(self.right.confidences, self.other.confidences)

    def at(self, threshold: float) -> OperatingPoint:
        """The rates that the confidences imply. It takes both right guesses and other speech."""
        return OperatingPoint(
            threshold,
            false_accept_rate=self.other.share_reaching(threshold),
            false_reject_rate=1 - self.right.share_reaching(threshold),
        )

    def to_dict(self) -> dict[str, float | None]:
        return {
            "other_speech": self.other.count,
            "false_accepts": self.other.accepted,
            "false_accept_rate": self.false_accept_rate,
            "right_guesses": self.right.count,
            "false_rejects": self.right.turned_away,
            "false_reject_rate": self.false_reject_rate,
            "mean_confidence_right": self.right.mean_confidence,
            "mean_confidence_wrong": self.wrong.mean_confidence,
            "mean_confidence_other": self.other.mean_confidence,
            "auc_against_wrong": self.auc_against_wrong,
            "auc_against_other": self.auc_against_other,
        }


def area_under_roc(positives: Sequence[float], negatives: Sequence[float]) -> float | None:
    """The chance that a positive exceeds a negative, with a tie counting half."""
    if not positives or not negatives:
        return None
    ranked = sorted(negatives)
    wins = sum((bisect_left(ranked, each) + bisect_right(ranked, each)) / 2 for each in positives)
    return wins / (len(positives) * len(negatives))
