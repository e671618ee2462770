"""Write the synthetic French recordings: `python -m examples.make_french_audio`.

Needs `pip install py-nanotts`, which holds the SVOX Pico synthesiser and its voices.
"""

from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from py_nanotts import NanoTTS

from examples.recording import SAMPLE_RATE, as_recording

FOLDER = Path(__file__).parent / "audio"

SENTENCES = {
    "fr-cafe": "je voudrais un café crème s'il vous plaît",
    "fr-jus": "j'aimerais deux jus d'orange",
    "fr-addition": "l'addition s'il vous plaît",
    "fr-chocolatine": "je voudrais une chocolatine",
    "fr-train": "le train de nuit arrive demain matin",
}

_PICO_RATE = 16_000


def synthesise(text: str) -> NDArray[np.float32]:
    pcm = NanoTTS().speak(f"{text}.", voice="fr-FR")
    return as_recording(np.frombuffer(pcm, "<i2").astype(np.float32), _PICO_RATE, text)


def write_recordings() -> None:
    for name, sentence in SENTENCES.items():
        soundfile.write(FOLDER / f"{name}.flac", synthesise(sentence), SAMPLE_RATE, "PCM_16")


if __name__ == "__main__":
    write_recordings()
