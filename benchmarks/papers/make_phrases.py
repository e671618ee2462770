"""Synthesise sentences of grammars/phrases.lark: `python -m benchmarks.papers.make_phrases`.

examples/README.md describes the voice and what to install.
"""

from pathlib import Path

from benchmarks.harness.synthetic import write_corpus
from examples.synthesis import synthesise

FOLDER = Path(__file__).parents[1] / "synthetic_phrases"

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

if __name__ == "__main__":
    # The full stop makes the voice finish its word.
    write_corpus(FOLDER, SENTENCES, lambda sentence: synthesise(f"{sentence}."))
