"""Long lists of two-word names, drawn at random from the default dictionary."""

import functools
import random
from pathlib import Path

import pocketsphinx


def made_up_names(count: int, seed: int) -> list[str]:
    rng = random.Random(seed)
    names: dict[str, None] = {}
    while len(names) < count:
        names[" ".join(rng.choices(_words(), k=2))] = None
    return list(names)


@functools.cache
def _words() -> list[str]:
    path = Path(pocketsphinx.get_model_path("en-us/cmudict-en-us.dict"))
    words = (line.split()[0] for line in path.read_text().splitlines())
    return [word for word in words if word.isalpha() and 4 <= len(word) <= 9]
