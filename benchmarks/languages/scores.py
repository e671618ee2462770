"""What one run measures, and the rows that show it."""

import collections
import statistics
from collections.abc import Collection, Sequence
from pathlib import Path

from attrs import field, frozen

from decoder import Result
from decoder.acoustics.coverage import Figure
from testbed.speakers import Group

SCORES = ("Right best guesses", "Right and accepted", "Wrong yet accepted")
_LEAST_TRIALS = 20  # for a figure that is worth showing to users

Row = list[str]


@frozen
class Outcome:
    is_right: bool
    result: Result


@frozen
class Run:
    head: Path
    folder: Path
    every: int
    groups: Collection[Group]  # of the kept-back speakers
    figures: dict[str, list[Figure]] = field(factory=lambda: collections.defaultdict(list))

    def model(self, language: str) -> str:
        return f"{self.head}:{language}"

    def note(self, language: str, speech: str, outcomes: Sequence[Outcome]) -> None:
        """For `decoder languages`."""
        if len(outcomes) >= _LEAST_TRIALS:
            _, right, wrong = (round(each, 3) for each in _scores(outcomes))
            figure = Figure(
                speech=speech,
                trials=len(outcomes),
                right_and_accepted=right,
                wrong_yet_accepted=wrong,
            )
            self.figures[language].append(figure)


def row(title: str, outcomes: Sequence[Outcome]) -> Row:
    return mean_row(title, [outcomes])


def mean_row(title: str, parts: Sequence[Sequence[Outcome]]) -> Row:
    """Each part counts the same, whatever its size."""
    columns = zip(*(_scores(each) for each in parts if each), strict=True)
    means = [f"{statistics.fmean(column):.1%}" for column in columns]
    return [title, str(sum(map(len, parts))), *(means or ["none"] * len(SCORES))]


def share(flags: Sequence[bool]) -> float:
    return statistics.fmean(flags) if flags else float("nan")


def _scores(outcomes: Sequence[Outcome]) -> list[float]:
    return [
        share([each.is_right for each in outcomes]),
        share([each.is_right and bool(each.result) for each in outcomes]),
        share([not each.is_right and bool(each.result) for each in outcomes]),
    ]
