"""A wake word's chime before a command, louder than the speech."""

import numpy as np
import pytest
from conftest import ROOT

from decoder import Decoder
from decoder.audio.reading import load_audio

RATE = 16_000
COFFEE = ROOT / "grammars" / "coffee.lark"
ORDER = ROOT / "examples" / "audio" / "order-espresso.flac"


@pytest.mark.parametrize("hertz", [660, 1320])
@pytest.mark.parametrize("gap", [0.2, 0.8])
def test_a_chime_only_shifts_the_times(hertz, gap):
    speech = 0.1 * load_audio(ORDER, None, RATE)
    seconds = np.arange(RATE // 2) / RATE
    chime = 0.8 * np.sin(2 * np.pi * hertz * seconds) * np.exp(-12 * seconds)
    samples = np.concatenate([chime, np.zeros(round(gap * RATE)), speech])
    samples += np.random.default_rng(0).normal(0, 3e-4, len(samples))
    decoder = Decoder(COFFEE)
    alone, after = decoder.decode(speech, RATE), decoder.decode(samples, RATE)
    assert after
    assert after.text == alone.text
    assert after.words[1].start == pytest.approx(alone.words[1].start + 0.5 + gap, abs=0.05)
