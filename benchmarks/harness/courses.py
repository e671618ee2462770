"""What a profile is taught in each experiment, and what it is then tested on."""

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from attrs import evolve, frozen

from benchmarks.rejection import decoded
from testbed.cases import Case, Cases, as_foreign, cases_of, held_out, near_misses, one_of

_HARDEST = 4  # speakers of digits
_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
# Most commands of each half have a near miss in the other.
_NEAR_COMMANDS = (("go", "on", "up", "left", "yes"), ("no", "off", "stop", "right", "down"))
_OTHERS_COMMANDS = "other people's commands"
_AS_DIGITS = "those commands, to the grammar of digits"


@frozen
class Course:
    """One profile. Those of one title are counted together."""

    title: str
    taught: Sequence[Case]
    tests: Mapping[str, Sequence[Case]]
    mislabelled: frozenset[str] = frozenset()  # the paths of recordings that have a wrong text


def digit_courses(cases: Cases) -> Iterator[Course]:
    """Each profile of one speaker meets a quarter of the other people's commands."""
    hardest = _hardest_speakers(cases.corpus("digits"))
    commands = _in_grammar(held_out(cases.corpus("commands")))
    for place, own in enumerate(hardest):
        taught, tested = _split_takes(own, 2)
        tests = {"their other takes": tested} | _of_others(commands[place::_HARDEST], own[0])
        course = Course("Each of the four hardest speakers of digits, 20 takes", taught, tests)
        yield course
        yield _with_wrong_texts(course)
        taught, tested = _split_takes(own, 4)
        yield from _half_courses("Each of them, 20 takes of five digits", taught, tested)
    taught, tested = _split_takes([case for own in hardest for case in own], 5)
    tests = {"their other takes": tested} | _of_others(commands, taught[0])
    course = Course("All four together, 200 takes", taught, tests)
    yield course
    yield _with_wrong_texts(course)
    yield _uncorrected(course)
    yield from _half_courses("All four together, 100 takes of five digits", taught, tested)


def accent_courses(cases: Cases) -> Iterator[Course]:
    for taught, tested in _halves_of_speakers(cases.corpus("accents")):
        yield Course("Accents, half the speakers", taught, {"the other speakers": tested})


def command_courses(cases: Cases) -> Iterator[Course]:
    for first, second in _halves_of_speakers(held_out(cases.corpus("commands"))):
        others = [case for case in second if case.is_foreign]
        taught, tested = _in_grammar(first), _in_grammar(second)
        tests = {"the other speakers": tested, "their other words": others}
        yield Course("Commands, half the speakers", taught, tests)
        for words in _NEAR_COMMANDS:
            tests = {"near misses: the other five": _unlisted(tested, words)}
            yield Course("Five commands, half the speakers", _listed(taught, words), tests)


def coffee_courses(cases: Cases) -> Iterator[Course]:
    """The orders have no texts, so those teach whose slots are heard rightly."""
    orders = cases.corpus("coffee")
    tested = held_out(orders)
    heard = decoded(case for case in orders if case not in tested).heard
    taught = [_with_text(case, result.text) for case, result in heard if case.is_right(result)]
    tests = {"the other orders": tested, "near misses": near_misses(tested)}
    yield Course("Coffee, half the orders", taught, tests)


def language_courses(folder: Path, name: str, model: str) -> Iterator[Course]:
    home = folder / "languages" / name
    grammar = home / "sentences.txt"
    cases = [evolve(case, model=model) for case in cases_of(home / "manifest.jsonl", grammar)]
    texts = sorted({case.entry.text for case in cases})
    for taught, tested in _halves_of_speakers(cases):
        yield Course(f"{name}, half the speakers", taught, {"the other speakers": tested})
        for listed in (texts[::2], texts[1::2]):
            tests = {"the other sentences, unlisted": _unlisted(tested, listed)}
            yield Course(f"{name}, half the sentences too", _listed(taught, listed), tests)


def _hardest_speakers(cases: Sequence[Case]) -> list[list[Case]]:
    """Those who are least often right and accepted without a profile."""
    speakers = [_of_speakers(cases, [name]) for name in _speakers_in(cases)]

    def right(own: Sequence[Case]) -> int:
        return sum(bool(result) and case.is_right(result) for case, result in decoded(own).heard)

    return sorted(speakers, key=right)[:_HARDEST]


def _half_courses(title: str, taught: Sequence[Case], tested: Sequence[Case]) -> Iterator[Course]:
    for words in (_DIGITS[:5], _DIGITS[5:]):
        tests = {
            "the digits that it never heard": [c for c in tested if c.entry.text not in words],
            "those, to a grammar of its five": _unlisted(tested, words),
        }
        yield Course(title, _listed(taught, words), tests)


def _of_others(commands: Sequence[Case], digit: Case) -> dict[str, Sequence[Case]]:
    as_digits = [as_foreign(evolve(case, grammar=digit.grammar)) for case in commands]
    return {_OTHERS_COMMANDS: commands, _AS_DIGITS: as_digits}


def _with_wrong_texts(course: Course) -> Course:
    rng, texts = random.Random(0), sorted({case.entry.text for case in course.taught})
    wrong = rng.sample(course.taught, len(course.taught) // 10)
    others = {case: rng.choice([each for each in texts if each != case.said]) for case in wrong}
    return _relabelled(course, "a tenth of the texts wrong", others)


def _uncorrected(course: Course) -> Course:
    """With the best guesses as the texts, which is how `save=` writes them."""
    heard = decoded(course.taught).heard
    guesses = {case: result.text for case, result in heard if not case.is_right(result)}
    return _relabelled(course, "no text corrected", guesses)


def _relabelled(course: Course, how: str, texts: Mapping[Case, str]) -> Course:
    """Only the first test is kept."""
    taught = [_with_text(case, texts[case]) if case in texts else case for case in course.taught]
    tests = dict([next(iter(course.tests.items()))])
    paths = frozenset(str(case.entry.audio) for case in texts)
    return Course(f"{course.title}, {how}", taught, tests, paths)


def _with_text(case: Case, text: str) -> Case:
    return evolve(case, entry=evolve(case.entry, text=text))


def _split_takes(cases: Sequence[Case], count: int) -> tuple[list[Case], list[Case]]:
    """The first so many takes of each digit, and the rest."""
    first = [case for case in cases if int(case.entry.audio.stem.split("_")[2]) < count]
    return first, [case for case in cases if case not in first]


def _halves_of_speakers(cases: Sequence[Case]) -> list[tuple[list[Case], list[Case]]]:
    """Each half teaches in turn, so every recording is tested once."""
    names = _speakers_in(cases)
    one, other = _of_speakers(cases, names[::2]), _of_speakers(cases, names[1::2])
    return [(one, other), (other, one)]


def _speakers_in(cases: Iterable[Case]) -> list[str]:
    return sorted({case.entry.speaker for case in cases})


def _of_speakers(cases: Iterable[Case], names: Sequence[str]) -> list[Case]:
    return [case for case in cases if case.entry.speaker in names]


def _in_grammar(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if not case.is_foreign]


def _listed(cases: Iterable[Case], texts: Sequence[str]) -> list[Case]:
    return [evolve(case, grammar=one_of(*texts)) for case in cases if case.entry.text in texts]


def _unlisted(cases: Iterable[Case], texts: Sequence[str]) -> list[Case]:
    others = (case for case in cases if case.entry.text not in texts)
    return [as_foreign(evolve(case, grammar=one_of(*texts))) for case in others]
