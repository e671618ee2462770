"""Every matcher of isolated words on the spoken digits: `python -m benchmarks.papers.matchers`.

Times are CPU time on one thread, from trimmed samples to the distances of all words.
"""

import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import click
import dtw
import numpy as np
from attrs import frozen
from threadpoolctl import threadpool_limits

from decoder.acoustics.enrolled.dp import SYMMETRIC, WINDOW, dp_distance
from decoder.acoustics.enrolled.features import cepstra, trim
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.acoustics.enrolled.segment_pattern import frames_and_powers
from decoder.acoustics.methods import WORD_METHODS, make_matcher
from decoder.audio.reading import load_audio
from decoder.support.arrays import Floats
from testbed.commands import folder_option, print_table
from testbed.corpora import load_corpus, speakers_of

_ENROLLED = range(3)  # numbers of the takes
_TESTED = range(3, 15)
_TESTED_UNSEEN = range(3, 7)  # fewer, because each meets five times as many templates
_TIMED_WORDS = 30  # each is compared with each
_PASSES = 3  # the fastest is reported

_CLAIMS = {
    "linear": "94.1%, same speaker",
    "dp": "far fewer errors than linear",
    "dp-asymmetric": "the simplest form; no figure",
    "dp-slope": "99.2%, same speaker; the best form",
    "sodp": "a quarter of DP's work",
    "sodp-extended": "28 to 47% less time than SODP, as accurate",
    "sodp-rotated": "45% less time to list the points",
    "segment-distortion": "89.7%, unseen speakers; DP had 94.8%",
    "segment-markov": "93.9%, unseen speakers",
    "segment-dendroid": "94.8%, unseen speakers; equal to DP",
    "segment-joint": "95.4%, unseen speakers; above DP",
    "energy-squared": "95 to 99%, same speaker",
    "energy-absolute": "95 to 99%, same speaker",
    "energy-learning": "proposed; no figure",
}


@frozen
class Recording:
    speaker: str
    number: int
    take: Take


@frozen
class Trial:
    enrolled: list[Take]
    tested: list[Take]


@frozen
class Result:
    accuracy: float
    computations: float  # a word
    seconds: float  # a word

    def cells(self) -> list[str]:
        return [f"{self.accuracy:.1%}", f"{self.computations:,.0f}", f"{1000 * self.seconds:.2f}"]


def load_recordings(folder: Path) -> Iterator[Recording]:
    for entry in load_corpus("digits", folder).entries:
        _, speaker, number = entry.audio.stem.split("_")
        samples = trim(load_audio(entry.audio, None, SAMPLE_RATE))
        yield Recording(speaker, int(number), Take(entry.text, samples))


def make_trials(recordings: Sequence[Recording], every: int) -> tuple[list[Trial], list[Trial]]:
    """For each speaker, one trial with their own takes enrolled and one with the others'."""

    def takes(speakers: set[str], numbers: range) -> list[Take]:
        return [r.take for r in recordings if r.speaker in speakers and r.number in numbers]

    everyone = {recording.speaker for recording in recordings}
    same, unseen = [], []
    for speaker in sorted(everyone):
        own, others = {speaker}, everyone - {speaker}
        same.append(Trial(takes(own, _ENROLLED), takes(own, _TESTED)[::every]))
        unseen.append(Trial(takes(others, _ENROLLED), takes(own, _TESTED_UNSEEN)[::every]))
    return same, unseen


def many_speakers(folder: Path) -> list[Trial]:
    """On commands, each quarter of the speakers is tested in turn, and the rest are enrolled."""
    speakers = [
        [Take(each.text, trim(load_audio(each.audio, None, SAMPLE_RATE))) for each in entries]
        for entries in speakers_of(load_corpus("commands", folder)).values()
    ]
    quarters = [list(itertools.chain(*speakers[first::4])) for first in range(4)]
    return [
        Trial([take for other in quarters if other is not tested for take in other], tested)
        for tested in quarters
    ]


def dp_on_the_segments_features(trials: Iterable[Trial]) -> list[str]:
    """`dp` has a front end for one speaker, so this parts the models from their features."""
    right = []
    for trial in trials:
        templates = [(take.word, frames_and_powers(take.samples)[0]) for take in trial.enrolled]
        for take in trial.tested:
            frames, _ = frames_and_powers(take.samples)
            word, _ = min(templates, key=lambda each: dp_distance(each[1], frames, SYMMETRIC, None))
            right.append(word == take.word)
    return ["DP on the segments' features", f"{np.mean(right):.1%}", "", "", "94.8%"]


def evaluate(method: str, trials: Iterable[Trial]) -> Result:
    words, correct, computations, seconds = 0, 0, 0, 0.0
    for trial in trials:
        matcher = make_matcher(method, trial.enrolled)
        # Loads the kernels, with a take from which a matcher that learns gains nothing.
        matcher.match(trial.enrolled[0].samples)
        start = time.process_time()
        matches = [matcher.match(take.samples) for take in trial.tested]
        seconds += time.process_time() - start
        for take, match in zip(trial.tested, matches, strict=True):
            closest = min(match.distances, key=match.distances.__getitem__)
            words += 1
            correct += closest == take.word and match.distances[closest] < math.inf
            computations += match.computations
    return Result(correct / words, computations / words, seconds / words)


def peer_distance(a: Floats, b: Floats) -> float:
    total = dtw.dtw(a, b, step_pattern=dtw.symmetric2, distance_only=True).distance
    return float(total) / (len(a) + len(b))


def speed_rows(words: Sequence[Floats]) -> Iterator[list[str]]:
    contenders: dict[str, Callable[[Floats, Floats], float]] = {
        "dtw-python, no window": peer_distance,
        "ours, no window": lambda a, b: dp_distance(a, b, SYMMETRIC, None),
        f"ours, window of {WINDOW}": lambda a, b: dp_distance(a, b, SYMMETRIC, WINDOW),
    }
    pairs = [(a, b) for a in words for b in words]
    expected = np.array([peer_distance(a, b) for a, b in pairs])
    for name, distance in contenders.items():
        fastest = math.inf
        for _ in range(_PASSES):
            start = time.process_time()
            found = [distance(a, b) for a, b in pairs]
            fastest = min(fastest, time.process_time() - start)
        yield [name, f"{1e6 * fastest / len(pairs):.0f}", f"{np.abs(found - expected).max():.1e}"]


@click.command(help=__doc__)
@folder_option
@click.option("--every", type=click.IntRange(min=1), default=1, help="Test only every Nth word.")
def main(folder: Path, every: int) -> None:
    recordings = list(load_recordings(folder))
    same, unseen = make_trials(recordings, every)
    costs = ["distances a word", "ms a word"]
    header = ["Method", "Same speaker", *costs, "Unseen speaker", *costs, "The paper's claim"]
    rows = (
        [name, *evaluate(name, same).cells(), *evaluate(name, unseen).cells(), _CLAIMS[name]]
        for name in WORD_METHODS
    )
    timed = [cepstra(r.take.samples) for r in recordings[:: len(recordings) // _TIMED_WORDS]]
    with threadpool_limits(1):
        print_table(header, rows)
        click.echo()
        trials = many_speakers(folder)
        names = [name for name in WORD_METHODS if name == "dp" or name.startswith("segment")]
        rows = [[name, *evaluate(name, trials).cells(), _CLAIMS[name]] for name in names]
        rows.append(dp_on_the_segments_features(trials))
        print_table(["Method", "Unseen speakers of commands", *costs, header[-1]], rows)
        click.echo()
        print_table(["Symmetric DP", "µs a pair", "Largest difference"], speed_rows(timed))


if __name__ == "__main__":
    main()
