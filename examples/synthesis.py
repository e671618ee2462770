"""Synthetic speech in Piper's LJ Speech voice. Needs `pip install piper-tts huggingface_hub`."""

import functools
import zlib

import numpy as np
import soxr
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray
from piper import PiperVoice, SynthesisConfig

SAMPLE_RATE = 16_000

_REPOSITORY = "rhasspy/piper-voices"
_VOICE = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
_PEAK = 0.5
_MARGIN_SECONDS = 0.3
_NOISE_LEVEL = 3e-4  # about -70 dB: a microphone never delivers digital silence
# Without Piper's random variation, the same text always gives the same recording.
_STEADY_SPEECH = SynthesisConfig(noise_scale=0.0, noise_w_scale=0.0, length_scale=1.1)


def synthesise(text: str) -> NDArray[np.float32]:
    """`text` spoken at SAMPLE_RATE over faint noise, with a short pause on either side."""
    voice = _load_voice()
    sentences = [chunk.audio_float_array for chunk in voice.synthesize(text, _STEADY_SPEECH)]
    speech = soxr.resample(np.concatenate(sentences), voice.config.sample_rate, SAMPLE_RATE)
    speech *= _PEAK / np.abs(speech).max()
    padded = np.pad(speech, round(_MARGIN_SECONDS * SAMPLE_RATE))
    random = np.random.default_rng(zlib.crc32(text.encode()))
    return padded + _NOISE_LEVEL * random.standard_normal(len(padded), dtype=np.float32)


@functools.cache
def _load_voice() -> PiperVoice:
    model = hf_hub_download(_REPOSITORY, _VOICE)
    config = hf_hub_download(_REPOSITORY, f"{_VOICE}.json")
    return PiperVoice.load(model, config)
