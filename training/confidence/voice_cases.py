"""What the confidence of enrolled words is fitted on."""

import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from attrs import evolve

from decoder import Grammar, enroll
from decoder.audio.samples import Samples
from testbed.cases import Case, Cases, as_foreign, one_of
from testbed.corpora import SAMPLE_RATE
from training.confidence.fitting import Weighted


def for_voices(cases: Cases) -> Iterator[Weighted]:
    """Each speaker of digits enrols all ten words or only five, from one take or from three."""
    by_speaker: dict[str, list[Case]] = {}
    for case in cases.corpus("digits"):
        by_speaker.setdefault(case.entry.audio.stem.split("_")[1], []).append(case)
    fitting = [own for own in by_speaker.values() if own[0].is_for_fitting]
    for own in fitting:
        words = list(dict.fromkeys(case.entry.text for case in own))
        for takes in (1, 3):
            digits = list(_enrolled(own, words, takes))
            yield "all enrolled", 130, digits
            yield "strings", 40, _strings(digits)
            yield "five enrolled", 65, _enrolled(own, words[takes // 2 :: 2], takes)
            yield "one word too many", 13, _two_for_one(digits[::5])


def _strings(digits: list[Case]) -> Iterator[Case]:
    """Of three recordings each, by turns with and without quiet between them."""
    random = np.random.default_rng(0)
    for number, picks in enumerate(random.permutation(len(digits))[:120].reshape(-1, 3)):
        first, *others = chosen = [digits[pick] for pick in picks]
        quiet = random.normal(0, 1e-4, number % 2 * SAMPLE_RATE // 4).astype(np.float32)
        more = np.concatenate([part for each in others for part in (quiet, each.samples())])
        entry = evolve(first.entry, text=" ".join(each.entry.text for each in chosen))
        yield evolve(first, entry=entry, alter=functools.partial(_followed_by, more))


def _two_for_one(digits: list[Case]) -> Iterator[Case]:
    """Words with quiet around them, and then with another word beyond that quiet."""
    quiet = np.random.default_rng(0).normal(0, 1e-4, SAMPLE_RATE // 4).astype(np.float32)
    for case, other in zip(digits, reversed(digits), strict=True):
        alone = evolve(case, grammar=one_of(case.entry.text))
        yield evolve(alone, alter=functools.partial(_followed_by, quiet))
        more = np.concatenate([quiet, other.samples()])
        yield as_foreign(evolve(alone, alter=functools.partial(_followed_by, more)))


def _followed_by(more: Samples, speech: Samples) -> Samples:
    return np.concatenate([speech, more])


def _enrolled(own: list[Case], words: list[str], takes: int) -> Iterator[Case]:
    def take(case: Case) -> int:
        return int(case.entry.audio.stem.split("_")[2])

    grammar = Grammar.from_text("start: (" + " | ".join(f'"{word}"' for word in words) + ")+")
    voice = Path(tempfile.mkdtemp(dir=_scratch().name)) / "voice.npz"
    first = (case.entry for case in own if take(case) < takes)
    enroll(voice, [(entry.text, entry.audio) for entry in first if entry.text in words])
    for case in own:
        if take(case) >= takes:
            known = evolve(case, grammar=grammar, model=voice)
            yield known if case.entry.text in words else as_foreign(known)


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()
