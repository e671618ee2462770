"""Synthetic speech in Piper's LJ Speech voice. Needs `pip install piper-tts huggingface_hub`."""

import functools

import numpy as np
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray
from piper import PiperVoice, SynthesisConfig

from examples.recording import as_recording

_REPOSITORY = "rhasspy/piper-voices"
_VOICE = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
# Without Piper's random variation, the same text always gives the same recording.
_STEADY_SPEECH = SynthesisConfig(noise_scale=0.0, noise_w_scale=0.0, length_scale=1.1)


def synthesise(text: str) -> NDArray[np.float32]:
    """`text` spoken over faint noise, with a short pause on either side."""
    voice = _load_voice()
    sentences = [chunk.audio_float_array for chunk in voice.synthesize(text, _STEADY_SPEECH)]
    return as_recording(np.concatenate(sentences), voice.config.sample_rate, text)


@functools.cache
def _load_voice() -> PiperVoice:
    model = hf_hub_download(_REPOSITORY, _VOICE)
    config = hf_hub_download(_REPOSITORY, f"{_VOICE}.json")
    return PiperVoice.load(model, config)
