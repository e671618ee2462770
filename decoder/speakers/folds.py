"""Splitting lessons into *folds*, each of which is tested on what the others teach."""

from collections import defaultdict
from collections.abc import Sequence

from decoder.speakers.lessons import AnyLesson

_FOLDS = 5


def folds_by_text(lessons: Sequence[AnyLesson]) -> list[list[AnyLesson]]:
    """Takes of one text go to different folds."""
    in_order = sorted(lessons, key=lambda each: each.take.text)
    return [in_order[first::_FOLDS] for first in range(min(_FOLDS, len(lessons)))]


def folds_by_speaker(lessons: Sequence[AnyLesson]) -> list[list[AnyLesson]]:
    """Each of several speakers stays whole. Those who have no name count as one."""
    speakers = defaultdict(list)
    for lesson in lessons:
        speakers[lesson.take.speaker].append(lesson)
    if len(speakers) < 2:
        return folds_by_text(lessons)
    folds: list[list[AnyLesson]] = [[] for _ in range(min(_FOLDS, len(speakers)))]
    for own in sorted(speakers.values(), key=len, reverse=True):
        min(folds, key=len).extend(own)
    return folds
