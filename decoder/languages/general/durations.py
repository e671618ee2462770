"""Lengths of time, from seconds to weeks, in the words of a phrasebook."""

import datetime
import itertools
from collections.abc import Mapping, Sequence

from decoder.languages.general.phrasebook import DurationWords
from decoder.languages.library import any_of

_SECONDS = {"week": 604_800, "day": 86_400, "hour": 3_600, "minute": 60, "second": 1}
_COUNTS_WITH_HALF = range(2, 25)  # one and a half is irregular


class Durations:
    """Any form of a unit may follow any number, since a wrong ending changes no value."""

    def __init__(self, words: DurationWords, counts: Mapping[str, int]) -> None:
        self._words = words
        self._counts = counts
        self._fractions = dict(words.amounts) | {
            template.format(phrase): count + 0.5
            for template in words.halves
            for phrase, count in counts.items()
            if count in _COUNTS_WITH_HALF
        }
        self._unit_seconds = {
            form: seconds
            for unit, seconds in _SECONDS.items()
            for form in (*words.units[unit], *words.alone.get(unit, ()))
        }

    def as_lark(self) -> str:
        """Each unit comes at most once, the larger first. A fraction takes one unit only."""
        words, units = self._words, list(_SECONDS)
        alternatives = [f"_from_{units[0]}", "_fraction _unit", any_of(words.minutes)]
        if words.and_a_half:
            counted = " | ".join(f"_{unit}s" for unit in units)
            alternatives.append(f"({counted}) ({any_of(words.and_a_half)})")
        lines = [
            f"!duration: {' | '.join(alternatives)}",
            f"!_count: {any_of(self._counts)}",
            f"!_fraction: {any_of(self._fractions)}",
            f"!_link: {any_of(words.links)}",
            f"_unit: {' | '.join(f'_{unit}' for unit in units)}",
            f"_from_{units[-1]}: _{units[-1]}s",
        ]
        for unit in units:
            alone = f" | {any_of(words.alone[unit])}" if unit in words.alone else ""
            lines.append(f"!_{unit}: {any_of(words.units[unit])}")
            lines.append(f"!_{unit}s: _count _{unit}{alone}")
        for unit, smaller in itertools.pairwise(units):
            lines.append(f"_from_{unit}: _{unit}s (_link? _from_{smaller})? | _from_{smaller}")
        return "\n".join(lines) + "\n"

    def value_of(self, words: Sequence[str]) -> datetime.timedelta:
        if minutes := self._words.minutes.get(" ".join(words)):
            return datetime.timedelta(minutes=minutes)
        seconds = 0.0
        unit = start = 0
        for place, word in enumerate(words):
            if word in self._unit_seconds:
                unit = self._unit_seconds[word]
                seconds += unit * self._amount(words[start:place])
                start = place + 1
        if words[start:]:  # only "and a half" can follow the last unit
            seconds += unit / 2
        return datetime.timedelta(seconds=seconds)

    def _amount(self, words: Sequence[str]) -> float:
        """How many of a unit the words before it stand for."""
        phrase = " ".join(words[1:] if words and words[0] in self._words.links else words)
        if not phrase:
            return 1
        return self._counts.get(phrase) or self._fractions[phrase]
