"""Keeping what was learned from a dictionary, so that only the first run waits for it."""

import functools
import io
import logging
import os
from pathlib import Path

import numpy as np
import platformdirs
from tqdm import tqdm

from decoder.errors import DecoderError
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.guessing.guesser import LEARNING_STEPS, Guesser, learn
from decoder.lexicon.guessing.ngram import Trie
from decoder.support.atomic import write_atomically
from decoder.support.notices import announce_wait

FOLDER_VARIABLE = "DECODER_CACHE_DIR"
_VERSION = 1  # raise it with any change to what is learned or how it is stored


@functools.cache
def guesser_for(dictionary: Dictionary) -> Guesser | None:
    """None if there is nothing to learn from. Processes that race write the same bytes."""
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir("cell-decoder")
    path = Path(folder) / f"guesser-{_VERSION}-{dictionary.digest()}.npz"
    if guesser := _load(path):
        return guesser
    announce_wait("Learning to guess pronunciations.")
    # `disable=None` shows the bar on a terminal only.
    with tqdm(total=LEARNING_STEPS, unit="step", leave=False, disable=None) as progress:
        guesser = learn(dictionary.entries(), progress.update)
    if guesser:
        _save(guesser, path)
    return guesser


def _load(path: Path) -> Guesser | None:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return Guesser(
                alphabet=str(arrays["alphabet"]),
                first_token=arrays["first_token"],
                sounds=arrays["sounds"],
                base=int(arrays["base"]),
                trie=Trie(*(arrays[name] for name in Trie._fields)),
            )
    except Exception:  # the archive's checksums notice damage, which can fail in any way
        return None


def _save(guesser: Guesser, path: Path) -> None:
    content = io.BytesIO()
    np.savez(
        content,
        alphabet=guesser.alphabet,
        first_token=guesser.first_token,
        sounds=guesser.sounds,
        base=guesser.base,
        **guesser.trie._asdict(),
    )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content.getvalue())
    except (OSError, DecoderError):
        logging.getLogger("decoder").warning(
            "%s cannot be written, so every run learns to guess pronunciations anew. "
            "Set %s to a folder that can.",
            path.parent,
            FOLDER_VARIABLE,
        )
