"""The rules of the library in a language. Each is written when a grammar imports it."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from decoder.languages.bounds import check_lengths, check_range, lengths_named, range_named
from decoder.languages.general.durations import Durations
from decoder.languages.general.phrasebook import DurationWords, Phrasebook
from decoder.languages.general.spellout import Spellout
from decoder.languages.library import GeneratedRule, RuleError, any_of

_ORDINALS = range(1, 1_001)
_COUNTS = range(1, 1_000)  # of a unit of time

_Generator = Callable[[], GeneratedRule]


class GeneralLibrary:
    def __init__(self, phrasebook: Phrasebook, spellout: Callable[[], Spellout]) -> None:
        self._phrasebook = phrasebook
        self._spellout = spellout

    @property
    def rules(self) -> Mapping[str, Sequence[str]]:
        return {grammar: list(generators) for grammar, generators in self._generators.items()}

    def file(self, grammar: str) -> None:
        return None

    def generator(self, grammar: str, rule: str) -> _Generator | None:
        if grammar not in self._generators:
            return None
        if grammar == "numbers" and (span := range_named(rule)) is not None:
            return functools.partial(self._range, rule, span)
        if grammar == "digit_strings" and (lengths := lengths_named(rule)) is not None:
            return functools.partial(self._digits_of_lengths, rule, lengths)
        return self._generators[grammar].get(rule)

    @functools.cached_property
    def _generators(self) -> dict[str, dict[str, _Generator]]:
        """They go by grammar and by rule. Only what the language has words for is there."""
        generators: dict[str, dict[str, _Generator]] = {}
        if self._spellout().has_cardinals:
            generators["numbers"] = {}
            generators["digit_strings"] = {"digit": self._digit, "digits": self._digits}
        if self._spellout().has_ordinals:
            generators["ordinals"] = {"ordinal": self._ordinal}
        if words := self._phrasebook.durations:
            generators["durations"] = {"duration": functools.partial(self._duration, words)}
        if answers := self._phrasebook.answers:
            generators["yes_no"] = {"yes_no": functools.partial(_listed, "yes_no", answers)}
        return generators

    def _range(self, name: str, span: range) -> GeneratedRule:
        check_range(span, "Let people say a larger number digit by digit, with digit_strings.")
        values = _values_by_phrase(span, self._spellout().cardinals)
        if missing := set(span).difference(values.values()):
            raise RuleError(f"this language has no words for {min(missing)}. Narrow the range.")
        return _listed(name, values)

    def _ordinal(self) -> GeneratedRule:
        return _listed("ordinal", _values_by_phrase(_ORDINALS, self._spellout().ordinals))

    def _digit(self) -> GeneratedRule:
        return _listed("digit", self._digit_values)

    def _digits(self) -> GeneratedRule:
        return self._digit_string("digits", "+")

    def _digits_of_lengths(self, name: str, lengths: range) -> GeneratedRule:
        check_lengths(lengths)
        return self._digit_string(name, f" ~ {lengths[0]}..{lengths[-1]}")

    def _digit_string(self, name: str, repeat: str) -> GeneratedRule:
        values = self._digit_values
        lark = f"{name}: _digit{repeat}\n!_digit: {any_of(values)}\n"
        return GeneratedRule(lark, functools.partial(_digits_in, values))

    def _duration(self, words: DurationWords) -> GeneratedRule:
        durations = Durations(words, _values_by_phrase(_COUNTS, self._spellout().cardinals))
        return GeneratedRule(durations.as_lark(), durations.value_of)

    @property
    def _digit_values(self) -> dict[str, int]:
        return _values_by_phrase(range(10), self._spellout().counting)


def _values_by_phrase(numbers: Iterable[int], read: Callable[[int], list[str]]) -> dict[str, int]:
    """A phrase that CLDR gives to two numbers is left out, since its value could be wrong."""
    meanings = defaultdict(list)
    for number in numbers:
        for phrase in read(number):
            meanings[phrase].append(number)
    return {phrase: values[0] for phrase, values in meanings.items() if len(values) == 1}


def _listed(name: str, values: Mapping[str, Any]) -> GeneratedRule:
    return GeneratedRule(f"!{name}: {any_of(values)}\n", functools.partial(_look_up, values))


def _look_up(values: Mapping[str, Any], words: Sequence[str]) -> Any:
    return values[" ".join(words)]


def _digits_in(values: Mapping[str, int], words: Sequence[str]) -> str:
    """The name of a digit may have several words, as in Irish."""
    digits, start = [], 0
    for end in range(1, len(words) + 1):
        if (name := " ".join(words[start:end])) in values:
            digits.append(str(values[name]))
            start = end
    return "".join(digits)
