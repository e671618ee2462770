"""Synthetic speech in Piper's voices. Needs `pip install piper-tts huggingface_hub`."""

import functools

import numpy as np
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray
from piper import PiperVoice, SynthesisConfig

from examples.recording import as_recording

_REPOSITORY = "rhasspy/piper-voices"
VOICES = {
    "ljspeech": "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx",
    "john": "en/en_US/john/medium/en_US-john-medium.onnx",
    "cori": "en/en_GB/cori/high/en_GB-cori-high.onnx",
}
# Without Piper's random variation, the same text always gives the same recording.
_STEADY_SPEECH = SynthesisConfig(noise_scale=0.0, noise_w_scale=0.0, length_scale=1.1)


def synthesise(text: str, name: str = "ljspeech") -> NDArray[np.float32]:
    """`text` spoken over faint noise, with a short pause on either side."""
    voice = _load_voice(name)
    sentences = [chunk.audio_float_array for chunk in voice.synthesize(text, _STEADY_SPEECH)]
    return as_recording(np.concatenate(sentences), voice.config.sample_rate, text)


@functools.cache
def _load_voice(name: str) -> PiperVoice:
    model = hf_hub_download(_REPOSITORY, VOICES[name])
    config = hf_hub_download(_REPOSITORY, f"{VOICES[name]}.json")
    return PiperVoice.load(model, config)
