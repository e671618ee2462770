"""What the confidence of enrolled words is fitted on."""

import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from attrs import evolve

from decoder import Grammar, enroll
from decoder.audio.samples import Samples
from decoder.grammar.rules import WILDCARD
from testbed.cases import Case, Cases, as_foreign, grammar_of, not_held_out, one_of
from testbed.corpora import SAMPLE_RATE
from training.confidence.examples import Kind


def voice_kinds(cases: Cases) -> Iterator[Kind]:
    """Each speaker of digits enrols all ten words or only five, from one take or from three."""
    by_speaker: dict[str, list[Case]] = {}
    for case in not_held_out(cases.corpus("digits")):
        by_speaker.setdefault(case.entry.audio.stem.split("_")[1], []).append(case)
    for own in by_speaker.values():
        words = list(dict.fromkeys(case.said for case in own))
        for takes in (1, 3):
            digits = list(_enrolled(own, words, takes))
            yield Kind("all enrolled", 130, digits)
            yield Kind("strings", 40, list(_strings(digits)))
            yield Kind("five enrolled", 65, list(_enrolled(own, words[takes // 2 :: 2], takes)))
            yield Kind("one word or two", 26, list(_one_or_two(digits[::5])))


def _strings(digits: list[Case]) -> Iterator[Case]:
    """Each joins three recordings, by turns with and without quiet between them."""
    random = np.random.default_rng(0)
    for number, picks in enumerate(random.permutation(len(digits))[:120].reshape(-1, 3)):
        first, *others = chosen = [digits[pick] for pick in picks]
        quiet = random.normal(0, 1e-4, number % 2 * SAMPLE_RATE // 4).astype(np.float32)
        more = np.concatenate([part for each in others for part in (quiet, each.samples())])
        entry = evolve(first.entry, text=" ".join(each.entry.text for each in chosen))
        yield evolve(
            first, entry=entry, said=entry.text, alter=functools.partial(_followed_by, more)
        )


def _one_or_two(digits: list[Case]) -> Iterator[Case]:
    """A word and quiet, with or without another word, which a wildcard may or may not await."""
    quiet = np.random.default_rng(0).normal(0, 1e-4, SAMPLE_RATE // 4).astype(np.float32)
    for case, other in zip(digits, reversed(digits), strict=True):
        one = evolve(case, alter=functools.partial(_followed_by, quiet))
        more = functools.partial(_followed_by, np.concatenate([quiet, other.samples()]))
        entry = evolve(case.entry, text=f"{case.said} {WILDCARD}")
        two = evolve(case, entry=entry, said=entry.text, alter=more)
        alone, open_ended = one_of(case.said), grammar_of([[case.said], [WILDCARD]])
        yield evolve(one, grammar=alone)
        yield as_foreign(evolve(two, grammar=alone))
        yield as_foreign(evolve(one, grammar=open_ended))
        yield evolve(two, grammar=open_ended)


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
