"""Our 8-bit graph of Whisper's encoder, against the same network in plain numpy."""

import numpy as np
import pytest
import safetensors.numpy
from conftest import ROOT, TINY_WHISPER
from scipy.special import erf, softmax

from decoder.audio.reading import load_audio
from decoder.networks.whisper.loading import load_encoder

HEADS = 6
LAYERS = (1, 2, 3, 4)


def reference_mels(samples):
    """Written from Whisper's paper and Slaney's scale, one frame and one band at a time."""
    padded = np.pad(samples.astype(float), 200, "reflect")
    window = 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(400) / 400)
    starts = range(0, len(samples) - 159, 160)
    powers = np.array([abs(np.fft.rfft(window * padded[at : at + 400])) ** 2 for at in starts])
    mels = np.linspace(0, 15 + 27 * np.log(8) / np.log(6.4), 82)
    corners = np.where(mels < 15, 200 * mels / 3, 1000 * 6.4 ** ((mels - 15) / 27))
    bands = [
        powers
        @ np.interp(40 * np.arange(201), corners[at : at + 3], [0, 2, 0])
        / (corners[at + 2] - corners[at])
        for at in range(80)
    ]
    bels = np.log10(np.maximum(np.transpose(bands), 1e-10))
    return (np.maximum(bels, bels.max() - 8) + 4) / 4


def standardised(rows):
    return (rows - rows.mean(1, keepdims=True)) / np.sqrt(rows.var(1, keepdims=True) + 1e-5)


def gelu(values):
    return values * (1 + erf(values / np.sqrt(2))) / 2


class Reference:
    def __init__(self, path):
        weights = safetensors.numpy.load_file(path).items()
        self.weights = {name.removeprefix("model.encoder."): each for name, each in weights}

    def layers(self, mels):
        rows = self.convolved(self.convolved(mels, "conv1"), "conv2")[::2]
        rows = rows + self.weights["embed_positions.weight"][: len(rows)]
        for layer in (f"layers.{number - 1}" for number in LAYERS):
            normal = self.normalised(rows, f"{layer}.self_attn_layer_norm")
            rows = rows + self.attention(normal, f"{layer}.self_attn")
            wide = self.linear(self.normalised(rows, f"{layer}.final_layer_norm"), f"{layer}.fc1")
            rows = rows + self.linear(gelu(wide), f"{layer}.fc2")
            yield rows

    def convolved(self, rows, name):
        padded, kernel = np.pad(rows, ((1, 1), (0, 0))), self.weights[f"{name}.weight"]
        total = sum(padded[at : at + len(rows)] @ kernel[:, :, at].T for at in range(3))
        return gelu(total + self.weights[f"{name}.bias"])

    def attention(self, rows, name):
        parts = (np.hsplit(self.linear(rows, f"{name}.{kind}_proj"), HEADS) for kind in "qkv")
        mixed = [
            softmax(queries @ keys.T / np.sqrt(keys.shape[1]), axis=1) @ values
            for queries, keys, values in zip(*parts, strict=True)
        ]
        return self.linear(np.hstack(mixed), f"{name}.out_proj")

    def linear(self, rows, name):
        return rows @ self.weights[f"{name}.weight"].T + self.weights.get(f"{name}.bias", 0)

    def normalised(self, rows, name):
        return standardised(rows) * self.weights[f"{name}.weight"] + self.weights[f"{name}.bias"]


@pytest.mark.parametrize("name", ["order", "no"])
def test_each_layer_is_that_of_the_published_network_but_for_rounding(name, tiny_whisper):
    samples = load_audio(ROOT / "examples" / "audio" / f"{name}.flac", None, 16_000)
    ours = load_encoder(TINY_WHISPER).encode(samples, 4_800, LAYERS)
    mels = reference_mels(np.pad(samples * 0.5 / abs(samples).max(), (0, 4_800)))
    for found, expected in zip(ours, Reference(tiny_whisper[-1]).layers(mels), strict=True):
        assert found.shape == expected.shape
        assert np.std(standardised(found) - standardised(expected)) < 0.1
