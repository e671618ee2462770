"""Recordings in which the speaker says more, or less, than a sentence of the grammar."""

import functools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from attrs import evolve

from decoder import Grammar
from decoder.audio.samples import Samples
from testbed.cases import Case, as_foreign, first_guess
from testbed.corpora import SAMPLE_RATE

DIGITS = ("zero", "oh", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_APART_SECONDS = 0.1
_FADE = np.linspace(0, 1, 80, dtype=np.float32)


def beside_a_word(orders: Iterable[Case], words: Sequence[Case]) -> Iterator[Case]:
    """By turns, a real word such as "no" comes just before an order and just after it."""
    words = _located(words)
    for number, order in enumerate(_located(orders)):
        word = words[number % len(words)]
        yield _joined(order, _spoken(word), word.said, is_before=number % 2 == 0)


def corrected(orders: Sequence[Case], words: Sequence[Case]) -> Iterator[Case]:
    """The order is followed by a word such as "no", and then by the drink of another order."""
    orders, words = _located(orders), _located(words)
    for number, order in enumerate(orders):
        other = orders[number - 1]
        (slot,) = first_guess(other).all_slots("drink")
        drink = _between(other.samples(), slot.start, slot.end)
        word = words[number % len(words)]
        speech = np.concatenate([_like(_spoken(word), drink), drink])
        yield _joined(order, speech, f"{word.said} {slot.text}", is_before=False)


def chained(cases: list[Case]) -> Iterator[Case]:
    """Two sentences in one breath, to a grammar that takes one."""
    cases = _located(cases)
    for case, other in zip(cases, cases[len(cases) // 3 :] + cases[: len(cases) // 3], strict=True):
        yield _joined(case, _spoken(other), other.said, is_before=False)


def digit_strings(cases: Iterable[Case]) -> list[Case]:
    def is_string(words: list[str]) -> bool:
        return len(words) >= 3 and set(words) <= set(DIGITS)

    return [case for case in cases if is_string(case.entry.text.split())]


def wanting(strings: Iterable[Case], more: int) -> Iterator[Case]:
    """Under a grammar that takes only strings of so many more digits than were said."""
    for case in strings:
        counted = evolve(case, grammar=_digits(len(case.entry.text.split()) + more))
        yield as_foreign(counted) if more else counted


def _located(cases: Iterable[Case]) -> list[Case]:
    """Only where the first guess is right do its times tell where the words are."""
    return [case for case in cases if case.is_right(first_guess(case))]


def _joined(case: Case, speech: Samples, text: str, is_before: bool) -> Case:
    """The added speech is as loud as the sentence, and lies over the recording's own quiet."""
    start, end = _span(case)

    def alter(recording: Samples) -> Samples:
        room = len(speech) + round(3 * _APART_SECONDS * SAMPLE_RATE)
        samples = case.alter(recording)
        added = _like(speech, _between(samples, start, end))
        before = round((start - _APART_SECONDS) * SAMPLE_RATE) - len(added)
        after = round((end + _APART_SECONDS) * SAMPLE_RATE)
        place = room + (before if is_before else after)
        padded = np.pad(samples, room)
        padded[place : place + len(added)] += added
        first, last = np.flatnonzero(padded)[[0, -1]]
        return padded[first : last + 1].clip(-1, 1)

    said = f"{text} {case.said}" if is_before else f"{case.said} {text}"
    return as_foreign(evolve(case, alter=alter, said=said))


def _spoken(case: Case) -> Samples:
    return _between(case.samples(), *_span(case))


def _span(case: Case) -> tuple[float, float]:
    words = first_guess(case).words
    return words[0].start, words[-1].end


def _between(samples: Samples, start: float, end: float) -> Samples:
    cut = samples[round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)].copy()
    cut[: len(_FADE)] *= _FADE
    cut[-len(_FADE) :] *= _FADE[::-1]
    return cut


def _like(speech: Samples, other: Samples) -> Samples:
    return speech * (other.std() / speech.std())


@functools.cache
def _digits(count: int) -> Grammar:
    choice = " | ".join(f'"{digit}"' for digit in DIGITS)
    return Grammar.from_text(f"start: DIGIT ~ {count}\nDIGIT: {choice}")
