"""The default model in noise: when it adapts, and what that wins."""

from pathlib import Path

import attrs
import numpy as np
import pytest
import soundfile
from conftest import still_wrong

from decoder import Decoder, Grammar
from decoder.acoustics.models import load_model
from decoder.acoustics.sphinx.robustness.distortion import Distortion, Noise
from decoder.acoustics.sphinx.robustness.noise_adapter import can_adapt
from decoder.acoustics.sphinx.settings import Settings

RATE = 16_000
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
ORDER = "can i get a large dark roast latte with soy milk"
ORDERS = """
start: "can" "i" "get" "a" size? roast? ("latte" | "mocha") ("with" ("soy" | "skim") "milk")?
size: "small" | "medium" | "large"
roast: ("light" | "dark") "roast"
"""


def recording(name, pause=0.5):
    samples, _ = soundfile.read(EXAMPLES / "audio" / f"{name}.flac", dtype="float32")
    return np.pad(samples, int(pause * RATE))


def in_hiss(samples, decibels):
    """The noise is this far below the mean power of the samples."""
    hiss = np.random.default_rng(0).normal(0, samples.std(), len(samples))
    return (samples + hiss * 10 ** (-decibels / 20)).astype(np.float32)


def heard(samples):
    acoustic_stream = load_model().open_stream()
    acoustic_stream.feed(samples)
    return acoustic_stream.finish()


def is_adapted(samples):
    return heard(samples).units is not load_model().units


def test_only_noisy_speech_is_adapted_to():
    assert is_adapted(in_hiss(recording("order"), 6))
    assert not is_adapted(in_hiss(recording("order"), 40))
    assert not is_adapted(recording("order"))


def test_noise_alone_is_not_adapted_to():
    assert not is_adapted(np.random.default_rng(0).normal(0, 0.05, 3 * RATE).astype(np.float32))


def test_digital_silence_is_not_measured_as_noise():
    assert is_adapted(np.pad(in_hiss(recording("order"), 6), RATE))


def test_clean_and_noisy_orders_are_understood_in_turn():
    decoder = Decoder(Grammar.from_text(ORDERS))
    clean = decoder.decode(recording("order"), RATE)
    noisy = decoder.decode(in_hiss(recording("order"), 8), RATE)
    assert noisy
    assert noisy.text == clean.text == ORDER
    assert noisy.words[-1].start == pytest.approx(clean.words[-1].start, abs=0.1)
    assert decoder.decode(recording("order"), RATE).confidence == clean.confidence


@pytest.mark.parametrize(
    ("word", "name"),
    [
        ("yes", "../../tests/fixtures/speech/plain-yes"),
        pytest.param("yes", "yes", marks=still_wrong("said as a question, it passes for no")),
        ("no", "no"),
    ],
)
def test_a_short_word_in_noise_is_accepted(word, name):
    samples = in_hiss(recording(name), 6)
    result = Decoder(EXAMPLES / "grammars" / "yes_no.lark").decode(samples, RATE)
    assert is_adapted(samples)
    assert result
    assert result.text == word


def test_adapted_scores_follow_the_columns_asked_for():
    acoustics = heard(in_hiss(recording("order"), 6))
    columns = np.array([4000, 97, 12, 2500], np.int32)
    forwards = acoustics.scorer(columns)(acoustics.features.vectors)
    backwards = acoustics.scorer(columns[::-1])(acoustics.features.vectors)
    np.testing.assert_allclose(forwards, backwards[:, ::-1], rtol=1e-5)


@pytest.mark.parametrize(("level", "speech_share"), [(-60.0, 1), (60.0, 0)])
def test_the_louder_of_speech_and_noise_is_heard(level, speech_share):
    cosines = load_model().front_end.cosines
    means = np.random.default_rng(0).normal(0, 5, (4, 13)).astype(np.float32)
    noise = Noise(np.full(len(cosines), level, np.float32), np.full((3, 13), 2, np.float32))
    heard, slopes = Distortion(cosines).add_noise(means, noise)
    expected = speech_share * means + (1 - speech_share) * noise.log_energies @ cosines
    np.testing.assert_allclose(heard, expected, atol=1e-2)
    variances = slopes.variances(np.full_like(means, 7), noise.variances[0])
    np.testing.assert_allclose(variances, 7 if speech_share else 2, atol=1e-2)


def test_models_that_scale_their_cepstra_are_left_alone():
    model, settings = load_model(), Settings(cmn="batch")
    assert can_adapt(settings, model.mixtures, model.units)
    assert not can_adapt(attrs.evolve(settings, varnorm=True), model.mixtures, model.units)
