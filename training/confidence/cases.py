"""What the confidence is fitted on, and how much each kind of case counts.

The weights set the prior: about one utterance in five is not what the grammar holds.
"""

import functools
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from attrs import evolve

from benchmarks.harness.corpora import SAMPLE_RATE
from benchmarks.harness.hard_cases import (
    JAPANESE_MODELS,
    YES_NO,
    Case,
    Cases,
    as_foreign,
    cases_of,
    cut_before_the_drink,
    edited,
)
from benchmarks.harness.tasks import BENCHMARKS
from decoder import Grammar, enroll
from decoder.audio.manifest import Entry
from decoder.audio.samples import Samples

Weighted = tuple[str, float, Iterable[Case]]

CTC_MODEL = "facebook/wav2vec2-base-960h"
_REQUESTS = (
    "brew",
    "can i get",
    "can i have",
    "i want",
    "get me",
    "give me",
    "i'd like",
    "make me",
    "may i have",
)
_OTHER_WORDS = {"with": "without", "shot": "cup", "ounce": "inch", "roast": "blend"}
_SLOT_WITH = {"with": "milk", "shot": "shots", "ounce": "size", "roast": "roast"}
_SIMILAR_WORDS = {
    "down": ("town", "dawn"),
    "go": ("goat", "glow"),
    "left": ("lift", "less"),
    "no": ("note", "new"),
    "off": ("odd", "half"),
    "on": ("arm", "in"),
    "right": ("white", "rate"),
    "stop": ("step", "stand"),
    "up": ("us", "help"),
    "yes": ("yet", "guess"),
}
_OPPOSITES = (("yes", "no"), ("on", "off"), ("up", "down"), ("left", "right"), ("stop", "go"))
_PIECES = 120  # of each recording of noise or talk, for each grammar


def for_mixtures(cases: Cases) -> Iterator[Weighted]:
    coffee, commands, misses = cases.corpus("coffee"), cases.corpus("commands"), cases.near_misses()
    yield "coffee", 4.0, coffee
    yield "coffee at 12 dB", 1.0, cases.in_noise(coffee[::3], 12)
    yield "coffee at 6 dB", 1.0, cases.in_noise(coffee, 6)
    yield "coffee in a room", 1.0, cases.in_room(coffee)
    yield "coffee after a sound", 0.7, _after_a_sound(coffee[::3], cases.noise("household"))
    yield "coffee after skip words", 0.5, map(_with_request_skipped, coffee[::3])
    yield "near misses", 0.1, misses
    yield "near misses at 6 dB", 0.25, cases.in_noise(misses[::7], 6)
    yield "near misses in a room", 0.35, cases.in_room(misses[3::7])
    yield "another word", 0.2, _with_another_word(coffee[::3])
    yield "more words", 0.25, _with_more_words(coffee[::3])
    yield "cut off", 0.3, cut_before_the_drink(coffee[::3])

    yield "commands", 1.5, commands
    yield "commands left out", 0.03, map(_with_word_left_out, _own(commands)[::2])
    yield "one command", 0.5, _under_one_word(commands)
    yield "a similar command", 0.22, map(_under_a_similar_word, _own(commands)[::2])
    padded = [evolve(case, alter=_with_room_for_noise) for case in commands]
    for start, noise in enumerate(("kitchen", "white")):
        yield f"commands in {noise} noise", 0.7, cases.in_noise(padded[start::5], 9, noise)
    yield "commands in a room", 0.7, cases.in_room(commands[2::5])
    yield "two commands", 0.6, map(_beside_its_opposite, _own(commands)[::3])
    for start, (noise, snr) in enumerate([("kitchen", 9), ("white", 9), ("white", 18)]):
        noisy = cases.in_noise(_own(padded)[start::7], snr, noise)
        yield "two commands in noise", 0.6, map(_beside_its_opposite, noisy)
    yield "digits", 0.5, cases.corpus("digits")
    yield "digits as yes or no", 0.1, cases.foreign("digits", YES_NO)[::4]
    yield "census", 2.0, cases.corpus("census")
    yield "home", 2.0, cases.home("en") + cases.home("fr")
    phrases = cases_of(
        BENCHMARKS / "synthetic_phrases/manifest.jsonl", BENCHMARKS / "grammars/phrases.lark"
    )
    yield "phrases", 2.0, phrases
    for model in JAPANESE_MODELS:
        yield f"Japanese {model}", 1.5, cases.japanese(model)
    for grammar in (YES_NO, cases.folder / "digits/digits.lark", cases.folder / "home/en.lark"):
        talk = cases.foreign("talk", grammar)
        yield "talk", 1.0, (_piece_of(talk[n % len(talk)], seed=n) for n in range(_PIECES))
        for name in ("kitchen", "household"):
            yield "noise", 1.0, _noises(cases, name, talk[0])


def for_rescoring(cases: Cases) -> Iterator[Weighted]:
    coffee, commands, misses = cases.corpus("coffee"), cases.corpus("commands"), cases.near_misses()
    yield "coffee", 4.0, coffee
    yield "coffee at 6 dB", 2.0, cases.in_noise(coffee, 6)
    yield "coffee in a room", 2.0, cases.in_room(coffee[::3])
    yield "coffee after skip words", 1.0, map(_with_request_skipped, coffee[::9])
    yield "near misses", 0.5, misses[::3]
    yield "near misses at 6 dB", 0.3, cases.in_noise(misses[1::17], 6)
    yield "another word", 0.5, _with_another_word(coffee[::9])
    yield "more words", 0.5, _with_more_words(coffee[::9])
    yield "cut off", 0.5, cut_before_the_drink(coffee[::9])
    yield "commands", 1.0, commands
    yield "a similar command", 0.5, map(_under_a_similar_word, _own(commands)[::9])
    yield "digits", 1.0, cases.corpus("digits")[::5]
    yield "census", 1.0, cases.corpus("census")
    yield "home", 2.0, cases.home("en") + cases.home("fr")
    for grammar in (YES_NO, cases.folder / "home/en.lark"):
        talk = cases.foreign("talk", grammar)
        yield "talk", 1.0, (_piece_of(case, seed) for seed, case in enumerate(talk[:50]))
        yield "noise", 1.0, _noises(cases, "household", talk[0])


def for_tokens(cases: Cases) -> Iterator[Weighted]:
    kinds = (
        ("coffee", 2.0, cases.corpus("coffee")[::3]),
        ("coffee at 6 dB", 2.0, cases.in_noise(cases.corpus("coffee")[1::7], 6)),
        ("near misses", 0.25, cases.near_misses()[::7]),
        ("more words", 0.5, _with_more_words(cases.corpus("coffee")[::15])),
        ("commands", 1.0, cases.corpus("commands")[::3]),
        ("census", 1.0, cases.corpus("census")[::3]),
    )
    for name, weight, chosen in kinds:
        yield name, weight, [evolve(case, model=CTC_MODEL) for case in chosen]


def for_templates(cases: Cases) -> Iterator[Weighted]:
    """Each speaker of digits enrols all ten words or only five, from one take or from three."""
    by_speaker: dict[str, list[Case]] = {}
    for case in cases.corpus("digits"):
        by_speaker.setdefault(case.entry.audio.stem.split("_")[1], []).append(case)
    for own in by_speaker.values():
        words = list(dict.fromkeys(case.entry.text for case in own))
        for takes in (1, 3):
            digits = list(_enrolled(own, words, takes))
            yield "all enrolled", 1.0, digits
            yield "strings", 1.0, _strings(digits)
            yield "five enrolled", 0.5, _enrolled(own, words[takes // 2 :: 2], takes)
            yield "one word too many", 0.25, _two_for_one(digits[::5])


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
        alone = evolve(case, grammar=_one_of(case.entry.text))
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


def _own(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if not case.is_foreign]


def _with_request_skipped(order: Case) -> Case:
    without = edited(order, "start: _request", "start: _GONE?")
    return evolve(without, skip_words=_REQUESTS)


def _with_another_word(orders: list[Case]) -> Iterator[Case]:
    """The grammar leaves no choice there, but the speaker says something else."""
    for word, other in _OTHER_WORDS.items():
        for order in orders:
            text = order.entry.slots.get(_SLOT_WITH[word], "")
            if text and (word in text or word == "with"):
                yield as_foreign(edited(order, f'"{word}"', f'"{other}"'))


def _with_more_words(orders: list[Case]) -> Iterator[Case]:
    """Before, inside and after the sentence."""
    yield from (as_foreign(edited(order, "start: _request", "start: _GONE?")) for order in orders)
    with_extras = [order for order in orders if {"milk", "sugar"} & set(order.entry.slots)]
    for instead in ("_extras?", "_GONE?"):
        yield from (as_foreign(edited(each, '("with" _extras)?', instead)) for each in with_extras)


def _with_word_left_out(command: Case) -> Case:
    return as_foreign(edited(command, f'"{command.entry.text}"'))


def _under_a_similar_word(command: Case) -> Case:
    choices = _SIMILAR_WORDS[command.entry.text]
    word = choices[zlib.crc32(command.entry.name.encode()) % len(choices)]
    return as_foreign(evolve(command, grammar=_one_of(word)))


def _beside_its_opposite(command: Case) -> Case:
    (pair,) = (pair for pair in _OPPOSITES if command.entry.text in pair)
    return evolve(command, grammar=_one_of(*pair))


@functools.cache
def _one_of(*words: str) -> Grammar:
    return Grammar.from_text("start: " + " | ".join(f'"{word}"' for word in words))


def _with_room_for_noise(speech: Samples) -> Samples:
    return np.pad(speech, SAMPLE_RATE // 2)


def _under_one_word(commands: list[Case]) -> Iterator[Case]:
    words = sorted({case.entry.text for case in _own(commands)})
    for index, word in enumerate(words):
        own = [case for case in commands if case.entry.text == word][::4]
        others = [as_foreign(case) for case in commands[index::50] if case.entry.text != word]
        yield from (evolve(case, grammar=_one_of(word)) for case in own + others)


def _after_a_sound(orders: list[Case], sounds: Samples) -> Iterator[Case]:
    for seed, order in enumerate(orders):
        yield evolve(order, alter=functools.partial(_put_before, _loud_piece(sounds, seed), seed))


def _put_before(sound: Samples, seed: int, speech: Samples) -> Samples:
    gain = np.random.default_rng(seed).uniform(0.2, 1) * np.abs(speech).max()
    faded = sound * np.hanning(len(sound)) ** 0.3 * gain / np.abs(sound).max(initial=1e-6)
    return np.concatenate([speech[: SAMPLE_RATE // 5], faded.astype(np.float32), speech])


def _noises(cases: Cases, name: str, like: Case) -> Iterator[Case]:
    """The first half of the recording is for fitting."""
    entry = Entry(cases.folder / "noise" / f"{name}.flac", in_grammar=False)
    for seed in range(_PIECES):
        alter = functools.partial(_loud_piece_of_half, half=seed % 2, seed=seed)
        yield evolve(like, entry=entry, is_for_fitting=seed % 2 == 0, alter=alter)


def _loud_piece_of_half(samples: Samples, half: int, seed: int) -> Samples:
    return _loud_piece(np.array_split(samples, 2)[half], seed)


def _piece_of(case: Case, seed: int) -> Case:
    return evolve(case, alter=functools.partial(_loud_piece, seed=seed))


def _loud_piece(samples: Samples, seed: int) -> Samples:
    """As a stream would cut it: from a little before a peak to some time after."""
    random = np.random.default_rng(seed)
    start = random.integers(max(len(samples) - SAMPLE_RATE, 1))
    peak = start + np.abs(samples[start : start + SAMPLE_RATE]).argmax()
    before, after = (round(random.uniform(0.2, most) * SAMPLE_RATE) for most in (0.6, 1.2))
    return samples[max(peak - before, 0) : peak + after]
