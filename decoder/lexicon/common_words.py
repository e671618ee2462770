"""The common words of a dictionary, and how likely each is."""

import collections
import importlib.util
import math
import struct
from pathlib import Path

import numpy as np

from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.protocol import Pronunciation

_TRIE_MARK = b"Trie Language Model"
_QUANTISER_STEPS = 2**16
_UNIGRAM = np.dtype([("log_probability", "<f4"), ("back_off", "<f4"), ("first_bigram", "<u4")])
_LOG_BASE = math.log(1.0001)  # Sphinx's, in nats
_LEAST_COVERAGE = 0.9  # of the counted text that a dictionary must say, for the counts to serve it


def common_words(dictionary: Dictionary, count: int) -> dict[Pronunciation, float]:
    """The pronunciations of about `count` words, with their log probabilities."""
    counted = [(dictionary.pronounce(word), score) for word, score in _english_unigram()[:count]]
    covered = sum(math.exp(score) for pronunciations, score in counted if pronunciations)
    if covered <= _LEAST_COVERAGE * sum(math.exp(score) for _, score in counted):
        return _shortest(dictionary, count)
    rarest_first = reversed(counted)  # so that of words which sound alike, the commonest counts
    return {phones: score for pronunciations, score in rarest_first for phones in pronunciations}


def _shortest(dictionary: Dictionary, count: int) -> dict[Pronunciation, float]:
    """Without counts, short words that begin many others stand in, and follow Zipf's law."""
    sounds = [phones for _, phones in dictionary.entries()]
    starts = collections.Counter(each[: end + 1] for each in sounds for end in range(len(each)))
    ranked = sorted(set(sounds), key=lambda each: (-starts[each] / len(each) ** 2, each))[:count]
    total = math.log(len(ranked) + 1)
    return {phones: -math.log(rank * total) for rank, phones in enumerate(ranked, start=1)}


def _english_unigram() -> list[tuple[str, float]]:
    """It is that of the default model's language model. The commonest word comes first."""
    package = importlib.util.find_spec("pocketsphinx")
    if package is None or package.origin is None:
        return []
    path = Path(package.origin).parent / "model" / "en-us" / "en-us.lm.bin"
    data = path.read_bytes() if path.is_file() else b""
    if not data.startswith(_TRIE_MARK):
        return []
    # After the mark come the order, the counts of n-grams, the kind of quantiser and its tables.
    order = data[len(_TRIE_MARK)]
    (word_count,) = struct.unpack_from("<I", data, len(_TRIE_MARK) + 1)
    tables = 4 * _QUANTISER_STEPS * (2 * order - 3)
    unigrams = np.frombuffer(data, _UNIGRAM, word_count, len(_TRIE_MARK) + 5 + 4 * order + tables)
    words = data.rsplit(b"\0", word_count + 1)[1:-1]  # they end the file
    scores = (unigrams["log_probability"] * _LOG_BASE).tolist()
    listed = zip((word.decode(errors="replace") for word in words), scores, strict=True)
    return sorted((each for each in listed if each[0][:1] != "<"), key=lambda each: -each[1])
