"""Adding noise to speech at a set level, as Picovoice's speech-to-intent benchmark defines it."""

import zlib
from pathlib import Path

import numpy as np
from attrs import frozen

from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.errors import AudioError

MIXING_RATE = 16_000  # Hz; the same for every model, so that all hear the same noise
_BLOCK_SAMPLES = 2048
_PEAK = 0.5


@frozen(eq=False)
class Noise:
    """A recording of noise, to be added to speech. Both are at MIXING_RATE."""

    samples: Samples
    snr: float  # decibels from the loudest block of noise up to the loudest block of speech

    def added_to(self, speech: Samples, name: str) -> Samples:
        """The noisy speech. Its `name` picks the stretch of noise, so that runs can be compared."""
        stretch = self._stretch(len(speech), name)
        speech_energy, noise_energy = _loudest_energy(speech), _loudest_energy(stretch)
        if speech_energy == 0 or noise_energy == 0:
            return speech  # no gain gives the ratio
        gain = np.sqrt(speech_energy / noise_energy / 10 ** (self.snr / 10))
        mixed = speech + gain * stretch.astype(np.float64)
        peak = np.abs(mixed).max() or 1.0
        return np.asarray(mixed * (_PEAK / peak), np.float32)

    def _stretch(self, length: int, name: str) -> Samples:
        """Noise that is too short is played in a loop."""
        spare = len(self.samples) - length
        starts = spare if spare > 0 else len(self.samples)
        start = zlib.crc32(name.encode(errors="surrogatepass")) % starts
        return self.samples[np.arange(start, start + length) % len(self.samples)]


def load_noise(path: Path) -> Samples:
    samples = load_audio(path, None, MIXING_RATE)
    if not samples.any():
        raise AudioError(f"{path}: the noise is all silence. Name a recording with sound in it.")
    return samples


def _loudest_energy(samples: Samples) -> float:
    """Among the whole blocks, or of all the samples if they do not fill one."""
    count = max(len(samples) // _BLOCK_SAMPLES, 1)
    blocks = samples[: count * _BLOCK_SAMPLES].reshape(count, -1)
    return float(np.square(blocks, dtype=np.float64).sum(axis=1).max())
