"""Keeping what was learned from a dictionary, so that only the first run waits for it."""

import functools
from typing import Any

from tqdm import tqdm

from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.guessing.guesser import LEARNING_STEPS, Guesser, learn
from decoder.lexicon.guessing.ngram import Trie
from decoder.support.cache import load_arrays, save_arrays
from decoder.support.notices import announce_wait

_VERSION = 1  # raise it with any change to what is learned or how it is stored


@functools.cache
def guesser_for(dictionary: Dictionary) -> Guesser | None:
    """None if there is nothing to learn from."""
    name = f"guesser-{_VERSION}-{dictionary.digest()}"
    if arrays := load_arrays(name):
        return _from_arrays(arrays)
    announce_wait("Learning to guess pronunciations.")
    # `disable=None` shows the bar on a terminal only.
    with tqdm(total=LEARNING_STEPS, unit="step", leave=False, disable=None) as progress:
        guesser = learn(dictionary.entries(), progress.update)
    if guesser:
        save_arrays(name, _as_arrays(guesser))
    return guesser


def _from_arrays(arrays: dict[str, Any]) -> Guesser:
    return Guesser(
        alphabet=str(arrays["alphabet"]),
        first_token=arrays["first_token"],
        sounds=arrays["sounds"],
        base=int(arrays["base"]),
        trie=Trie(*(arrays[name] for name in Trie._fields)),
    )


def _as_arrays(guesser: Guesser) -> dict[str, Any]:
    return {
        "alphabet": guesser.alphabet,
        "first_token": guesser.first_token,
        "sounds": guesser.sounds,
        "base": guesser.base,
        **guesser.trie._asdict(),
    }
