"""Rules whose names hold their bounds. Each is written when it is imported."""

from decoder.languages.bounds import check_lengths, check_range
from decoder.languages.en.library import digit_strings, numbers
from decoder.languages.library import GeneratedRule, any_of

_DIGIT = any_of(word for word, value in numbers.NUMERALS.items() if value < 10)
_RUNS = {1: "_digit", 2: '"double" _digit', 3: '"triple" _digit'}  # by the digits that they count


def range_rule(name: str, span: range) -> GeneratedRule:
    check_range(span, "Import decoder.numbers.number, and check the value in your program.")
    phrases = (reading for value in span for reading in _readings(value))
    return GeneratedRule(f"!{name}: {any_of(phrases)}\n", numbers.integer)


def lengths_rule(name: str, lengths: range) -> GeneratedRule:
    """The rule `_digits_N` says exactly N digits, by adding a run to fewer."""
    check_lengths(lengths)
    lines = [
        f"{name}: {' | '.join(f'_digits_{length}' for length in lengths)}",
        f"!_digit: {_DIGIT}",
    ]
    for length in range(1, lengths.stop):
        alternatives = (
            run if count == length else f"_digits_{length - count} {run}"
            for count, run in _RUNS.items()
            if count <= length
        )
        lines.append(f"!_digits_{length}: {' | '.join(alternatives)}")
    return GeneratedRule("\n".join(lines) + "\n", digit_strings.digits)


def _readings(value: int) -> list[str]:
    unsigned = numbers.readings(abs(value))
    if value >= 0:
        return unsigned
    return [f"{sign} {reading}" for reading in unsigned for sign in numbers.SIGNS]
