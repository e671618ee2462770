"""Neural models with and without a profile: `python -m benchmarks.neural_adaptation`.

No profile is tested on a recording that taught it, and one that `adapt` refuses is not used.
"""

import functools
import itertools
import json
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import click
from attrs import define, field
from threadpoolctl import threadpool_limits

from benchmarks.harness import courses
from benchmarks.harness.courses import Course
from benchmarks.harness.whole_process import measure_command
from benchmarks.rejection import Trials, decoded, share
from decoder import ModelError, Result, adapt
from testbed.cases import Case, Cases
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import SAMPLE_RATE

_ENGLISH = {
    "digits": courses.digit_courses,
    "accents": courses.accent_courses,
    "commands": courses.command_courses,
    "coffee": courses.coffee_courses,
}
_LANGUAGES = ("uk-digits", "fr-drone")
_COST = "cost"
_COUNTS = (200, 2000)  # of recordings
_HEADER = (
    *("Taught: tested", "Recordings", "Right best guesses", "Right and accepted"),
    *("Wrong yet accepted", "Failures", "Calibration error", "Profiles"),
)

Row = list[str]
Heard = list[tuple[Case, Result]]


@define
class Outcome:
    """Of all the courses that have one title."""

    before: dict[str, Heard] = field(factory=lambda: defaultdict(list))
    after: dict[str, Heard] = field(factory=lambda: defaultdict(list))
    profiles: int = 0
    saved: int = 0
    mislabelled: set[str] = field(factory=set)
    left_out: list[str] = field(factory=list)

    def add(self, course: Course, path: Path) -> None:
        profile: Path | None = path
        try:
            report = adapt(path, course.taught[0].decoder(), [c.entry for c in course.taught])
            self.left_out += report.left_out
        except ModelError:
            profile = None
        self.profiles += 1
        self.saved += profile is not None
        self.mislabelled |= course.mislabelled
        for name, cases in course.tests.items():
            self.before[name] += map(_unadapted, cases)
            self.after[name] += decoded(cases, speaker=profile).heard

    def summary(self) -> str:
        caught = len(self.mislabelled.intersection(self.left_out))
        parts = [f"{self.saved} of {self.profiles} saved"]
        if self.mislabelled:
            parts.append(f"{caught} of {len(self.mislabelled)} wrong texts left out")
        if right := len(self.left_out) - caught:
            parts.append(f"{right} right left out")
        return ", ".join(parts)


@functools.cache
def _unadapted(case: Case) -> tuple[Case, Result]:
    return decoded([case]).heard[0]


def _rows(chosen: Iterable[Course], work: Path) -> Iterator[Row]:
    outcomes: dict[str, Outcome] = defaultdict(Outcome)
    for course in chosen:
        outcomes[course.title].add(course, Path(tempfile.mkdtemp(dir=work)) / "speaker")
    for title, outcome in outcomes.items():
        for name, before in outcome.before.items():
            figures = _figures(before, outcome.after[name])
            yield [f"{title}: {name}", str(len(before)), *figures, outcome.summary()]


def _figures(before: Heard, after: Heard) -> Row:
    def change(measure: Callable[[Trials], str]) -> str:
        return f"{measure(Trials(before))} → {measure(Trials(after))}"

    if all(case.is_foreign for case, _ in before):
        return ["", "", change(Trials.foreign), "", ""]
    return list(map(change, (_guessed, Trials.right, Trials.wrong, _failures, _calibration)))


def _guessed(trials: Trials) -> str:
    return share(sum(case.is_right(result) for case, result in trials.heard), len(trials.heard))


def _failures(trials: Trials) -> str:
    return str(sum(not (result and case.is_right(result)) for case, result in trials.heard))


def _calibration(trials: Trials) -> str:
    return f"{trials.calibration_error():.3f}"


def _cost_rows(cases: Cases, work: Path) -> Iterator[Row]:
    """Of `decoder adapt` as a whole process. The corpus is repeated to fill the larger count."""
    commands = [case for case in cases.corpus("commands") if not case.is_foreign]
    commands.sort(key=lambda case: case.entry.speaker)
    grammar, profiles = cases.folder / "commands" / "commands.lark", []
    for count in _COUNTS:
        manifest, profile = work / f"{count}.jsonl", work / f"{count}.speaker"
        chosen = itertools.islice(itertools.cycle(commands), count)
        manifest.write_text("".join(map(_manifest_line, chosen)), "utf-8")
        arguments = ["adapt", profile, grammar, manifest, "--model", cases.model]
        cost = measure_command([sys.executable, "-m", "decoder", *map(str, arguments)])
        profiles.append((count, cost, profile))
    for count, cost, profile in profiles:  # only now, as a child's peak starts at its parent's
        figures = (cost.cpu_seconds, cost.peak_megabytes, profile.stat().st_size / 1e3)
        ratio = _decoding_ratio(commands[::4], profile)
        yield [f"{count:,}", *(f"{each:.0f}" for each in figures), f"{ratio:.2f}"]


def _manifest_line(case: Case) -> str:
    entry = case.entry
    line = {"audio_filepath": str(entry.audio.resolve()), "text": entry.text}
    return json.dumps(line | {"speaker": entry.speaker}) + "\n"


def _decoding_ratio(cases: Sequence[Case], profile: Path) -> float:
    """The CPU time with the profile over that without. The two take turns."""
    seconds: dict[Path | None, float] = {profile: 0.0, None: 0.0}
    for case, speaker in itertools.product(cases, list(seconds)):
        decoder, samples = case.decoder(speaker=speaker), case.samples()
        start = time.process_time()
        decoder.decode(samples, SAMPLE_RATE)
        seconds[speaker] += time.process_time() - start
    return seconds[profile] / seconds[None]


@click.command(help=__doc__)
@folder_option
@click.option("--model", default="en-neural", show_default=True, help="For the English parts.")
@click.option(
    "--head",
    type=click.Path(exists=True, file_okay=False),
    help="A head of many languages, in the place of uk-neural and fr-neural.",
)
@click.option(
    "--part",
    "parts",
    type=click.Choice([*_ENGLISH, *_LANGUAGES, _COST]),
    multiple=True,
    help="Run only this one.  [default: all]",
)
def main(folder: Path, model: str, head: str | None, parts: Sequence[str]) -> None:
    hide_notices()
    cases, parts = Cases(folder, model), parts or [*_ENGLISH, *_LANGUAGES, _COST]

    def courses_of(part: str) -> Iterable[Course]:
        if part in _ENGLISH:
            return _ENGLISH[part](cases)
        code = part.partition("-")[0]
        own_model = f"{head}:{code}" if head else f"{code}-neural"
        return courses.language_courses(folder, part, own_model)

    with tempfile.TemporaryDirectory() as work, threadpool_limits(limits=1):
        if _COST in parts:
            header = [
                "Recordings",
                "CPU s",
                "Peak MB",
                "Profile, kB",
                "CPU of decoding",
            ]
            print_table(header, _cost_rows(cases, Path(work)))
            click.echo()
        if taught := [part for part in parts if part != _COST]:
            rows = (row for part in taught for row in _rows(courses_of(part), Path(work)))
            print_table(_HEADER, rows)


if __name__ == "__main__":
    main()
