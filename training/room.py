"""Train the network that suppresses reverberation, and write its weights into the package.

    python -m training.room ../shared/corpora/talk/audio

The speech is read English, which no accuracy is measured on. Rooms and noise are simulated.
"""

import argparse
from itertools import pairwise
from pathlib import Path

import numpy as np

from decoder.acoustics.models import load_model
from decoder.acoustics.sphinx.robustness.room import CONTEXT, WEIGHTS, in_context, relative_levels
from decoder.audio.reading import load_audio
from training.simulation import RATE, coloured_noise, room_response

EXAMPLES = 2_400
DRY_SHARE = 0.15
HIDDEN = (192, 192)
STEPS = 7_000
BATCH = 256
LEARNING_RATE = 2e-3
LEAST_GAIN = 10**-2.5


def excerpt(recordings, rng):
    """A stretch of speech at another pace and pitch, with pauses around it."""
    recording = recordings[rng.integers(len(recordings))]
    places = np.arange(int(rng.uniform(0.5, 4.5) * RATE)) * rng.uniform(0.85, 1.15)
    places = places[places < len(recording) - 1]
    places += rng.uniform(0, len(recording) - 1 - places[-1])
    speech = np.interp(places, np.arange(len(recording)), recording)
    fade = np.minimum(np.arange(len(speech)) / (0.04 * RATE), 1)
    return np.pad(speech * fade * fade[::-1], (rng.uniform(0.05, 0.6, 2) * RATE).astype(int))


def example(recordings, energies_of, rng):
    """Relative levels [frame, band] as heard, and the log gains that would make them dry."""
    dry = heard = excerpt(recordings, rng)
    if rng.random() > DRY_SHARE:
        size = 1 << (len(dry) + RATE).bit_length()
        spectrum = np.fft.rfft(dry, size) * np.fft.rfft(room_response(rng), size)
        heard = np.fft.irfft(spectrum, size)[: len(dry)]
    noise = coloured_noise(len(dry), rng) * heard.std() * 10 ** (-rng.uniform(8, 55) / 20)
    dry, heard, noise = (energies_of(part.astype(np.float32)) for part in (dry, heard, noise))
    dry *= heard.mean(axis=0) / dry.mean(axis=0)  # the cepstral mean removes the room's colour
    gains = (dry + noise) / (heard + noise) + LEAST_GAIN
    return relative_levels(heard + noise), np.log(gains).astype(np.float32)


def gradients(parameters, inputs, targets):
    """They are those of the squared error, for weights and biases in turn."""
    layers = list(zip(parameters[0::2], parameters[1::2], strict=True))
    activations = [inputs]
    for weights, biases in layers[:-1]:
        activations.append(np.maximum(activations[-1] @ weights + biases, 0))
    errors = (activations[-1] @ layers[-1][0] + layers[-1][1] - targets) / len(inputs)
    found = []
    for (weights, _), below in zip(layers[::-1], activations[::-1], strict=True):
        found = [below.T @ errors, errors.sum(axis=0), *found]
        if below is not inputs:
            errors = (errors @ weights.T) * (below > 0)
    return found


def train(levels, targets, rng):
    """It uses Adam, with a learning rate that falls to nothing."""
    bands = levels.shape[1]
    parameters = []
    for inputs, outputs in pairwise([len(CONTEXT) * bands, *HIDDEN, bands]):
        weights = rng.normal(0, inputs**-0.5, (inputs, outputs))
        parameters += [weights.astype(np.float32), np.zeros(outputs, np.float32)]
    means = [np.zeros_like(values) for values in parameters]
    squares = [np.zeros_like(values) for values in parameters]
    for step in range(STEPS):
        frames = rng.integers(len(levels), size=BATCH)
        slopes = gradients(parameters, in_context(levels, frames), targets[frames])
        rate = LEARNING_RATE * min(step / 200, 1 - step / STEPS)
        for values, slope, mean, square in zip(parameters, slopes, means, squares, strict=True):
            slope += 1e-10  # keeps the averages of idle units from turning subnormal, and slow
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            values -= rate * mean / (np.sqrt(square) + 1e-6)
    return parameters


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("speech", type=Path, help="a folder of dry recordings in FLAC")
    folder = parser.parse_args().speech
    recordings = [load_audio(path, None, RATE) for path in sorted(folder.glob("*.flac"))]
    if not recordings:
        parser.error(f"{folder} holds no FLAC files")
    rng = np.random.default_rng(0)
    energies_of = load_model().front_end.energies
    examples = [example(recordings, energies_of, rng) for _ in range(EXAMPLES)]
    levels, targets = map(np.concatenate, zip(*examples, strict=True))
    np.savez(WEIGHTS, *(values.astype(np.float16) for values in train(levels, targets, rng)))


if __name__ == "__main__":
    main()
