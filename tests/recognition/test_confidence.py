"""The confidence as a probability, and the part of a sentence that it doubts."""

import collections
import hashlib
import itertools
import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, still_wrong

from decoder import Decoder, Grammar, Status
from decoder.acoustics.packaged import packaged_folder
from decoder.recognition.verification.hypothesis import Claim, Region
from decoder.search.forward import log_likelihoods
from testbed.speakers import Group
from training.confidence.examples import Example
from training.confidence.fitting import fit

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
    assert min(result.words, key=lambda word: word.confidence).word == OTHERS[lacking]


@pytest.mark.parametrize(
    ("model", "lacking"),
    [
        *(("en-us", each) for each in ("size", "roast", "drink")),
        pytest.param("en-us", "milk", marks=still_wrong("almond for soy just reaches 0.5")),
        *(("en-neural-tiny", each) for each in CHOICES),
    ],
)
@pytest.mark.usefixtures("tiny_whisper")
def test_an_order_with_an_unlisted_word_is_rejected(model, lacking):
    result = Decoder(menu(**{**CHOICES, lacking: OTHERS[lacking]}), model=model).decode(ORDER)
    assert result.status is Status.REJECTED
    assert min(word.confidence for word in result.words) < 0.5


def test_a_sentence_is_no_surer_than_all_its_words_together():
    result = Decoder(menu(**CHOICES)).decode(ORDER)
    of_words = math.prod(word.confidence for word in result.words)
    assert 0.5 < result.confidence <= of_words + 1e-9


def test_the_threshold_parts_ok_from_rejected():
    confidence = Decoder(menu(**CHOICES)).decode(ORDER).confidence
    assert Decoder(menu(**CHOICES), threshold=confidence - 1e-3).decode(ORDER)
    assert not Decoder(menu(**CHOICES), threshold=min(confidence + 1e-3, 1)).decode(ORDER)


@pytest.mark.usefixtures("tiny_whisper")
@pytest.mark.parametrize("model", ["en-neural", "en-neural-tiny"])
@pytest.mark.parametrize(
    ("said", "near"), [("large", "lunch"), ("latte", "lattice"), ("soy", "toy")]
)
def test_a_neural_model_blames_a_word_that_is_a_phone_or_two_away(model, said, near):
    choices = {name: near if word == said else word for name, word in CHOICES.items()}
    right = Decoder(menu(**CHOICES), model=model).decode(ORDER)
    wrong = Decoder(menu(**choices), model=model).decode(ORDER)
    assert min(wrong.words, key=lambda word: word.confidence).word == near
    assert wrong.confidence < right.confidence


@pytest.mark.parametrize("seed", range(3))
def test_the_forward_algorithm_sums_over_every_timing(seed):
    probabilities = np.random.default_rng(seed).dirichlet(np.ones(3), size=5)
    expected = collections.Counter()
    for timing in itertools.product(range(3), repeat=5):
        phones = tuple(phone for phone, _ in itertools.groupby(timing) if phone)
        expected[phones] += probabilities[range(5), timing].prod()
    too_long = (1, 1, 1, 1)
    found = np.exp(log_likelihoods(probabilities, 0, [*expected, too_long]))
    assert found == pytest.approx([*expected.values(), 0])


def guess_of_three_words(random):
    """A word is wrong with the log odds 1.5 x - 1, where x is its telling feature."""
    evidence, wrong = {}, set()
    for place, (telling, idle) in enumerate(random.uniform(-2, 2, (3, 2))):
        word = Region(Claim.WORD, place, place + 1)
        evidence[word] = {"telling_ratio": telling, "idle": idle, "backward_ratio": -telling}
        if random.random() < 1 / (1 + np.exp(1 - 1.5 * telling)):
            wrong.add(word)
    return example_of(evidence, wrong)


def example_of(evidence, wrong):
    odds = dict.fromkeys(evidence, 0.0)
    return Example(
        kind="", corpus="", group=Group.FIT, weight=1, odds=odds, evidence=evidence, wrong=wrong
    )


def test_the_fit_finds_the_odds_behind_its_examples():
    random = np.random.default_rng(0)
    examples = [guess_of_three_words(random) for _ in range(10_000)]
    update = fit(examples, {Claim.WORD: ["telling_ratio", "idle", "backward_ratio"]})[Claim.WORD]
    rows = [{"telling_ratio": each, "idle": -each, "backward_ratio": 0} for each in (-1, 0, 1)]
    assert update.of(rows) == pytest.approx([-2.5, -1, 0.5], abs=0.2)
    assert update.curves["backward_ratio"].log_odds[-1] == pytest.approx(0, abs=0.1)


def guess_of_one_word(rare_ratio, is_wrong):
    word = Region(Claim.WORD, 0, 1)
    return example_of({word: {"rare_ratio": rare_ratio}}, {word} if is_wrong else set())


def test_a_feature_that_few_examples_show_can_still_reject_a_word():
    usual = [guess_of_one_word(0, is_wrong=number % 4 == 0) for number in range(2000)]
    update = fit(usual + [guess_of_one_word(1, is_wrong=True)] * 3, {Claim.WORD: ["rare_ratio"]})
    odds = np.exp(update[Claim.WORD].of([{"rare_ratio": 0}, {"rare_ratio": 1}]))
    assert odds[0] == pytest.approx(1 / 3, abs=0.02)
    assert odds[1] > 10


@pytest.mark.parametrize("name", ["en-neural", "en-neural-tiny"])
def test_a_shipped_calibration_was_fitted_for_the_head_beside_it(name):
    folder = packaged_folder(name)
    digest = hashlib.sha256((folder / "head.onnx").read_bytes()).hexdigest()
    assert json.loads((folder / "calibration.json").read_text())["digest"] == digest


def of_another_head(path):
    shutil.copy(packaged_folder("en-neural") / path.name, path)


def of_the_first_release(path):
    """That format had no version, and a network for each stage."""
    network = {"bias": [-4.0], "shortfall": [2.0], "outputs": []}
    stage = {"word": network, "gap": network}
    path.write_text(json.dumps({"first": stage, "rescored": stage}))


@pytest.mark.usefixtures("tiny_whisper")
@pytest.mark.parametrize("spoil", [of_another_head, of_the_first_release, Path.unlink])
def test_a_head_without_its_own_calibration_decodes_and_says_how_to_fit_one(
    spoil, tmp_path, caplog
):
    folder = shutil.copytree(packaged_folder("en-neural-tiny"), tmp_path / "my head")
    spoil(folder / "calibration.json")
    decoder = Decoder(menu(**CHOICES), model=folder)
    assert decoder.decode(ORDER)
    assert not decoder.decode("builtin:order-mocha.flac")
    (warning,) = caplog.messages
    assert f"python -m training.confidence '{folder}'" in warning
