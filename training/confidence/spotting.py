"""Fitting the stage that judges a sentence which was found inside other speech.

Phrases are drawn from some minutes of talk, and then looked for in all of it. So each is said about
once in that time, which sets the prior, and every other candidate is a false alarm.
"""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from rapidfuzz import fuzz
from tqdm import trange

from decoder import Decoder
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.spotting.spotter import Excerpt, Spotter
from decoder.recognition.verification.calibration import OddsModel
from decoder.recognition.verification.speech import SpeechDetector
from decoder.recognition.verification.spotted import SpottedFeatures, spotted_features
from decoder.recognition.verification.verdict import winning_fragment
from training.confidence.invented import Inventor
from training.confidence.noisy_or import Regions, Sentences, Shape, fit
from training.confidence.surroundings import Surroundings
from training.head.alignment import SpokenWord, Utterance
from training.simulation import RATE

_ROUNDS = 16
_TALK_SECONDS = 120
_PHRASES = 30  # in each round
_PHONE_COUNTS = range(5, 15)
_ANOTHER_FORM = 75  # percent of the letters
_NOISY_SHARE = 0.8
_SETS = ("books", "readers", "readers", "learners")
_SHAPE = Shape(units=0, members=1, decay=1.0)


class _Example(NamedTuple):
    is_right: bool
    gap_doubt: float
    features: SpottedFeatures


def fit_spotted_stage(model: str, corpora: Path) -> OddsModel:
    inventor, around, rng = Inventor(corpora), Surroundings(corpora), np.random.default_rng(0)
    examples: list[_Example] = []
    for _ in trange(_ROUNDS, desc="Spotting", leave=False, disable=None):
        samples, words, phrases = _talk(inventor, around, rng)
        spotter = Spotter(recogniser_of(Decoder(phrases, model=model, word_weight=0)))
        scan = spotter.open()
        scan.feed(samples)
        examples += filter(None, (_example(spotter, each, words) for each in scan.excerpts()))
    return fitted(examples)


def fitted(examples: Sequence[_Example]) -> OddsModel:
    is_right, doubts, features = map(np.array, zip(*examples, strict=True))
    count = len(examples)
    regions = Regions(
        names=SpottedFeatures._fields,
        features=features,
        sentences=np.arange(count),
        log_odds=np.zeros(count),
    )
    sentences = Sentences(is_right=is_right, weights=np.ones(count), doubts=doubts)
    return fit([regions], sentences, _SHAPE)[0]


def _talk(
    inventor: Inventor, around: Surroundings, rng: Generator
) -> tuple[Samples, list[SpokenWord], list[str]]:
    """Most of it is in noise. With its words, and the phrases to look for."""
    parts, words, phrases, now = [], [], [], 0.0
    while now < _TALK_SECONDS:
        utterances = inventor.utterances(rng.choice(_SETS))
        utterance = utterances[rng.integers(len(utterances))]
        samples = load_audio(utterance.audio, None, RATE)
        samples *= 0.5 / np.abs(samples).max()
        parts.append(around.over_noise(samples, rng) if rng.random() < _NOISY_SHARE else samples)
        words += (
            each._replace(start=each.start + now, end=each.end + now) for each in utterance.words
        )
        phrases += _phrases_in(utterance)
        now += len(samples) / RATE
    chosen = rng.choice(sorted(set(phrases)), _PHRASES, replace=False)
    return np.concatenate(parts), words, list(map(str, chosen))


def _phrases_in(utterance: Utterance) -> Iterator[str]:
    """Of one or two words, which are said as clearly as a wake phrase would be."""
    for length in (1, 2):
        for first in range(len(utterance.words) - length + 1):
            words = utterance.words[first : first + length]
            phones = sum(len(each.phones.split()) for each in words)
            is_slow = all(
                each.end - each.start > 0.075 * len(each.phones.split()) for each in words
            )
            if phones in _PHONE_COUNTS and is_slow and words[-1].end - words[0].start < 1.5:
                yield " ".join(each.text for each in words)


def _example(spotter: Spotter, excerpt: Excerpt, said: Sequence[SpokenWord]) -> _Example | None:
    """None if no threshold could accept it, or it is unfair to judge."""
    recogniser, vocabulary = spotter.recogniser, spotter.vocabulary
    search_result = recogniser.searcher.search(excerpt.acoustics)
    if winning_fragment(search_result) or not search_result.sentences[0].segments:
        return None
    path, features = search_result.sentences[0], excerpt.acoustics.features
    speech = SpeechDetector(vocabulary.model, features, excerpt.samples)
    alone = recogniser.verifier.judge.in_full(path, search_result, speech)
    start, end = excerpt.offset + features.frames[[0, -1]] / vocabulary.model.frame_rate
    there = "".join(each.text for each in said if each.start < end and start < each.end)
    phrase = "".join(path.words)
    likeness = fuzz.partial_ratio(phrase, there.ljust(len(phrase)))
    # A text repeats its words in other forms far more often than talk comes near a wake phrase.
    is_right = phrase in there
    if likeness >= _ANOTHER_FORM and not is_right:
        return None
    return _Example(
        is_right=is_right,
        gap_doubt=math.log(max(alone.of_words, 1e-30) / max(alone.of_path, 1e-30)),
        features=spotted_features(path, alone.of_words, search_result, vocabulary),
    )
