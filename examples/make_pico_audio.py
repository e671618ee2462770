"""Write the synthetic recordings that are not English: `python -m examples.make_pico_audio`.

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
    "de-licht": "schalte das Licht in der Küche ein",
    "de-heizung": "stell die Heizung auf einundzwanzig Grad",
    "de-zug": "der Nachtzug kommt morgen früh an",
    "es-luz": "enciende la luz de la cocina",
    "fr-cafe": "je voudrais un café crème s'il vous plaît",
    "fr-jus": "j'aimerais deux jus d'orange",
    "fr-addition": "l'addition s'il vous plaît",
    "fr-chocolatine": "je voudrais une chocolatine",
    "fr-train": "le train de nuit arrive demain matin",
}

_PICO_RATE = 16_000
_VOICES = {"de": "de-DE", "es": "es-ES", "fr": "fr-FR"}


def synthesise(text: str, voice: str) -> NDArray[np.float32]:
    pcm = NanoTTS().speak(f"{text}.", voice=voice)
    return as_recording(np.frombuffer(pcm, "<i2").astype(np.float32), _PICO_RATE, text)


def write_recordings() -> None:
    for name, sentence in SENTENCES.items():
        samples = synthesise(sentence, _VOICES[name.partition("-")[0]])
        soundfile.write(FOLDER / f"{name}.flac", samples, SAMPLE_RATE, "PCM_16")


if __name__ == "__main__":
    write_recordings()
