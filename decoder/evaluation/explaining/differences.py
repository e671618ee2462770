"""Where two paths through the same frames differ, and how much each place counts."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

from decoder.recognition.scores import Scores
from decoder.search.paths import Path, Segment


class Difference(NamedTuple):
    own: tuple[Segment, ...]  # either side may have no words there
    other: tuple[Segment, ...]
    lead: float  # nats by which the other path is better there


def differences(own: Path, other: Path, scores: Scores) -> Iterator[Difference]:
    matcher = SequenceMatcher(a=own.words, b=other.words, autojunk=False)
    for kind, first, after, other_first, other_after in matcher.get_opcodes():
        if kind != "equal":
            yield Difference(
                own=own.segments[first:after],
                other=other.segments[other_first:other_after],
                lead=_fit(other, other_first, other_after, scores)
                - _fit(own, first, after, scores),
            )


def text_of(segments: tuple[Segment, ...]) -> str:
    return " ".join(segment.word for segment in segments)


def _fit(path: Path, first: int, after: int, scores: Scores) -> float:
    """Of these words and the one on each side, whose edges may have moved.

    It is counted from the free loop of phones, so that stretches of different lengths compare.
    """
    ends = [each.score_at_end - scores.free[each.end] for each in path.segments[:-1]]
    fits = [0.0, *ends, path.score - scores.free[-1]]
    return float(fits[min(after + 1, len(fits) - 1)] - fits[max(first - 1, 0)])
