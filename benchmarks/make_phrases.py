"""Write the synthetic recordings of grammars/phrases.lark: `python -m benchmarks.make_phrases`.

examples/README.md describes the voice and what to install.
"""

import json
from pathlib import Path

import soundfile

from examples.synthesis import SAMPLE_RATE, synthesise

FOLDER = Path(__file__).parent / "synthetic_phrases"

# Eleven, as in the paper, with every class of verb among them.
SENTENCES = (
    "give this book to my sister",
    "please put the cup on that shelf",
    "carry my bag to the garage",
    "remove the pan from the stove",
    "can you wipe this plate with the towel",
    "buy that scarf for your aunt",
    "find my wallet in the kitchen",
    "could you show the map to your guest",
    "hide the key under my bed",
    "bring that lamp into the hall",
    "please fix my coat with this needle",
)


def write_corpus() -> None:
    FOLDER.mkdir(exist_ok=True)
    with (FOLDER / "manifest.jsonl").open("w", encoding="utf-8") as manifest:
        for number, sentence in enumerate(SENTENCES, start=1):
            name = f"{number:02}.flac"
            samples = synthesise(f"{sentence}.")  # the full stop makes the voice finish its word
            soundfile.write(FOLDER / name, samples, SAMPLE_RATE, subtype="PCM_16")
            print(json.dumps({"audio_filepath": name, "text": sentence}), file=manifest)


if __name__ == "__main__":
    write_corpus()
