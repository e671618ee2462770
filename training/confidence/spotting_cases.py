"""Sentences that were spotted inside other speech, rightly or by chance.

Phrases are drawn from some minutes of talk, and then looked for in all of it. Each is said about
once in that time, and every other candidate is a false alarm.
"""

import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve
from numpy.random import Generator
from rapidfuzz import fuzz
from tqdm import trange

from decoder import Decoder, Result
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.spotting.recording import spot_in
from decoder.recognition.spotting.spotter import NOTHING_SPOTTED, Excerpt, Spotter, spotter_of
from decoder.recognition.verification.calibration import Calibration
from decoder.recognition.verification.confidence import SPOTTING
from testbed.speakers import Group
from training.confidence.examples import Example, guess_of, observed
from training.confidence.surroundings import Surroundings
from training.head.alignment import SpokenWord, Utterance
from training.simulation import RATE

_ROUNDS, _LEAST_ROUNDS = 24, 8
_TALK_SECONDS = 120
_PHRASES = 30  # in each round
_PHONE_COUNTS = range(5, 15)
_ANOTHER_FORM = 75  # percent of the letters
_NOISY_SHARE = 0.8
_FALSE_ALARM_WEIGHT = 2.0  # A wake phrase is said far less often than once in each round.


def spotted_examples(
    model: str,
    calibration: Calibration,
    sets: Sequence[Sequence[tuple[Utterance, Group]]],
    corpora: Path,
    every: int,
) -> Iterator[Example]:
    rng, around = np.random.default_rng(0), Surroundings(corpora)
    for number in trange(
        max(_ROUNDS // every, _LEAST_ROUNDS), desc=SPOTTING, leave=False, disable=None
    ):
        group = Group.CHOOSE if number % 4 == 3 else Group.FIT
        samples, words, phrases = _talk([_of_group(each, group) for each in sets], around, rng)
        spotter = _spotter(phrases, model)
        for excerpt in _candidates(spotter, samples):
            guess = guess_of(spotter.ordinary, excerpt.acoustics, excerpt.samples, calibration)
            if guess is None:
                continue
            frames = excerpt.acoustics.features.frames[[0, -1]]
            start, end = excerpt.offset + frames / spotter.vocabulary.model.frame_rate
            there = "".join(each.text for each in words if each.start < end and start < each.end)
            phrase = "".join(guess.path.words)
            if phrase in there or not _is_another_form(phrase, there):
                odds, evidence = observed(guess, SPOTTING, spotter.ordinary, calibration)
                yield Example(
                    kind=SPOTTING,
                    corpus="talk",
                    group=group,
                    weight=1.0 if phrase in there else _FALSE_ALARM_WEIGHT,
                    odds=odds,
                    evidence=evidence,
                    wrong=() if phrase in there else set(evidence),
                )


def _of_group(utterances: Sequence[tuple[Utterance, Group]], group: Group) -> list[Utterance]:
    return [each for each, own in utterances if own is group]


def _spotter(phrases: list[str], model: str) -> Spotter:
    """A `Decoder` would refuse to spot with a model whose file has no curves for it yet."""
    searcher = recogniser_of(Decoder(phrases, model=model, word_weight=0)).searcher
    options = evolve(searcher.options, spot=True)
    return spotter_of(ConnectedRecogniser(searcher.vocabulary, options, None, warnings.warn))


def _candidates(spotter: Spotter, samples: Samples) -> list[Excerpt]:
    excerpts = []

    def keep(excerpt: Excerpt) -> Result:
        excerpts.append(excerpt)
        return NOTHING_SPOTTED

    spot_in(evolve(spotter, judge=keep), samples)
    return excerpts


def _is_another_form(phrase: str, there: str) -> bool:
    """A text repeats its words in other forms far more often than talk comes near a wake phrase."""
    return fuzz.partial_ratio(phrase, there.ljust(len(phrase))) >= _ANOTHER_FORM


def _talk(
    sets: Sequence[Sequence[Utterance]], around: Surroundings, rng: Generator
) -> tuple[Samples, Sequence[SpokenWord], list[str]]:
    """Speech that is mostly in noise, its words, and the phrases to look for."""
    sets = list(filter(None, sets))
    parts, words, phrases, now = [], [], [], 0.0
    while now < _TALK_SECONDS:
        utterances = sets[rng.integers(len(sets))]
        utterance = utterances[rng.integers(len(utterances))]
        samples = load_audio(utterance.audio, None, RATE)
        samples *= 0.5 / np.abs(samples).max()
        parts.append(around.over_noise(samples, rng) if rng.random() < _NOISY_SHARE else samples)
        words += (
            each._replace(start=each.start + now, end=each.end + now) for each in utterance.words
        )
        phrases += _phrases_in(utterance)
        now += len(samples) / RATE
    chosen = rng.permutation(sorted(set(phrases)))[:_PHRASES]
    return np.concatenate(parts), words, list(map(str, chosen))


def _phrases_in(utterance: Utterance) -> Iterator[str]:
    """They have one or two words, which are said as clearly as a wake phrase would be."""
    for length in (1, 2):
        for first in range(len(utterance.words) - length + 1):
            words = utterance.words[first : first + length]
            phones = sum(len(each.phones.split()) for each in words)
            is_slow = all(
                each.end - each.start > 0.075 * len(each.phones.split()) for each in words
            )
            if phones in _PHONE_COUNTS and is_slow and words[-1].end - words[0].start < 1.5:
                yield " ".join(each.text for each in words)
