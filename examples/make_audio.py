"""Write the example recordings and their manifest: `python -m examples.make_audio`."""

import json
from pathlib import Path

import soundfile

from examples.recording import SAMPLE_RATE
from examples.synthesis import synthesise

FOLDER = Path(__file__).parent / "audio"

SENTENCES = {
    "order.flac": "can i get a large dark roast latte with soy milk",
    "order-mocha.flac": "i'd like a small iced mocha with cream and brown sugar",
    "order-espresso.flac": "make me a double shot espresso",
    "unfinished.flac": "can i get a large",
    "nested.flac": "open open open close close close",
    "yes.flac": "yes",
    "no.flac": "no",
    "digits.flac": "four one five nine",
    "remind.flac": "remind me to water the plants in the garden at five",
    "call.flac": "call ada lovelace",
    "home.flac": "set the kitchen lights to seventy five percent",
    "chess.flac": "knight takes echo five check",
    "calculator.flac": "two times open bracket ten minus open bracket one plus three "
    "close bracket close bracket",
    "bar-latte.flac": "can i get a latte please",
    "bar-size.flac": "medium please",
    "bar-spelling.flac": "m a x",
    "bar-usual.flac": "the usual for max",
}

# The voice's unstressed "a" is hard to tell from "an", so it says the stressed form.
PHONEMES = {"a": "[[ e\N{LATIN LETTER SMALL CAPITAL I} ]]"}
# As statements, these come out as "this", "known" and "can i get in large".
QUESTIONS = {"yes.flac", "no.flac", "order.flac"}

# What grammars/coffee.lark should find in the orders.
ORDER_SLOTS = {
    "order.flac": {"size": "large", "roast": "dark roast", "drink": "latte", "milk": "soy milk"},
    "order-mocha.flac": {
        "size": "small",
        "drink": "iced mocha",
        "milk": "cream",
        "sugar": "brown sugar",
    },
    "order-espresso.flac": {"shots": "double shot", "drink": "espresso"},
}


def write_recordings() -> None:
    for name, sentence in SENTENCES.items():
        words = [PHONEMES.get(word, word) for word in sentence.split()]
        # The last mark makes the voice finish its last word.
        script = f"{sentence}?" if name in QUESTIONS else " ".join(words) + "."
        soundfile.write(FOLDER / name, synthesise(script), SAMPLE_RATE, subtype="PCM_16")


def write_manifest() -> None:
    with (FOLDER / "manifest.jsonl").open("w", encoding="utf-8") as manifest:
        for name, slots in ORDER_SLOTS.items():
            entry = {
                "audio_filepath": name,
                "duration": round(soundfile.info(FOLDER / name).duration, 2),
                "text": SENTENCES[name],
                "slots": slots,
            }
            print(json.dumps(entry), file=manifest)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    write_recordings()
    write_manifest()
