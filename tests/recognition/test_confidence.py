"""The confidence as a probability, and the part of a sentence that it doubts."""

import math

import numpy as np
import pytest
from conftest import ROOT

from decoder import Decoder, Grammar, Status
from training.confidence.noisy_or import Regions, Sentences, Shape, fit

ORDER = ROOT / "examples" / "audio" / "order.flac"
CHOICES = {"size": "large", "roast": "dark", "drink": "latte", "milk": "soy"}
OTHERS = {"size": "small", "roast": "medium", "drink": "espresso", "milk": "almond"}


def menu(**choices):
    rules = "".join(f'{name}: "{word}"\n' for name, word in choices.items())
    return Grammar.from_text(
        f'start: "can i get a" size roast "roast" drink "with" milk "milk"\n{rules}'
    )


@pytest.mark.parametrize("lacking", CHOICES)
def test_the_word_that_stands_in_for_an_unlisted_one_is_the_weakest(lacking):
    result = Decoder(menu(**{**CHOICES, lacking: OTHERS[lacking]})).decode(ORDER)
    assert result.status is Status.REJECTED
    weakest = min(result.words, key=lambda word: word.confidence)
    assert (weakest.word, weakest.confidence < 0.5) == (OTHERS[lacking], True)


def test_a_sentence_is_no_surer_than_all_its_words_together():
    result = Decoder(menu(**CHOICES)).decode(ORDER)
    assert 0.5 < result.confidence <= math.prod(word.confidence for word in result.words)


def test_the_threshold_parts_ok_from_rejected():
    confidence = Decoder(menu(**CHOICES)).decode(ORDER).confidence
    assert Decoder(menu(**CHOICES), threshold=confidence - 1e-3).decode(ORDER)
    assert not Decoder(menu(**CHOICES), threshold=min(confidence + 1e-3, 1)).decode(ORDER)


def test_the_fit_finds_the_odds_of_words_from_the_labels_of_whole_sentences():
    random = np.random.default_rng(0)
    features, sentences = random.normal(size=(12_000, 1)), np.arange(12_000) // 3
    is_wrong = random.random(12_000) < 1 / (1 + np.exp(3 - 2 * features[:, 0]))
    labels = Sentences(
        is_right=np.bincount(sentences, is_wrong) == 0, weights=np.ones(4000), doubts=np.zeros(4000)
    )
    words = Regions(
        names=("only",), features=features, sentences=sentences, log_odds=np.zeros(12_000)
    )
    (network,) = fit([words], labels, Shape(units=0, members=1, decay=0.0))
    assert network.weights.ravel() == pytest.approx([-3, 2], abs=0.25)
