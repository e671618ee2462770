"""Sentences for a speaker to read, and recording each of them."""

from collections import Counter

from decoder.audio.chunks import Chunk
from decoder.audio.encodings import PCM16
from decoder.audio.feeds import Feed
from decoder.grammar.rules import WILDCARD, Words
from decoder.grammar.sampling import Sampler
from decoder.limits import MAX_UTTERANCE_SECONDS
from decoder.recognition.decoder import Decoder
from decoder.recognition.recogniser import recogniser_of

_CANDIDATES = 300
_MOST_SENTENCES = 20
_ENOUGH_WORDS = 100  # under a minute of reading
_LONGEST_SENTENCE = 20  # words, where the grammar has any so short
_READING_PAUSE = 1.0  # seconds; people who read stop to look ahead
_SECONDS_BEFORE_SPEECH = 0.5  # beyond what the utterance has


def sentences_to_read(decoder: Decoder) -> list[str]:
    """Each is the one that adds most to the phones that have been heard least."""
    vocabulary = recogniser_of(decoder).vocabulary
    phones = {
        sentence: {phone for word in sentence for phone in vocabulary.pronounce(word)[0]}
        for sentence in _candidates(decoder)
    }
    heard: Counter[int] = Counter()
    chosen: list[Words] = []
    while phones and len(chosen) < _MOST_SENTENCES and sum(map(len, chosen)) < _ENOUGH_WORDS:
        least_read = min(map(chosen.count, phones))
        unread = [sentence for sentence in phones if chosen.count(sentence) == least_read]
        best = max(unread, key=lambda each: sum(0.1 ** heard[phone] for phone in phones[each]))
        heard.update(phones[best])
        chosen.append(best)
    return [" ".join(sentence) for sentence in chosen]


def record_utterance(decoder: Decoder, feed: Feed) -> bytes:
    """The 16-bit samples of the next thing that is said, from a feed of such."""
    stream = decoder.stream(feed.sample_rate, _READING_PAUSE)

    def size(seconds: float) -> int:
        return round(seconds * feed.sample_rate) * PCM16.sample_bytes

    recorded = bytearray()
    for chunk in feed.chunks:
        recorded += _as_bytes(chunk)
        if results := stream.feed(chunk):
            return bytes(recorded[-size(results[0].duration + _SECONDS_BEFORE_SPEECH) :])
        del recorded[: -size(MAX_UTTERANCE_SECONDS + _SECONDS_BEFORE_SPEECH)]
    return bytes(recorded)


def _as_bytes(chunk: Chunk) -> bytes:
    assert isinstance(chunk, bytes)
    return chunk


def _candidates(decoder: Decoder) -> list[Words]:
    sampler = Sampler(decoder.grammar, seed=0)
    sampled = dict.fromkeys(tuple(sampler.sentence()) for _ in range(_CANDIDATES))
    sayable = [sentence for sentence in sampled if sentence and WILDCARD not in sentence]
    return [sentence for sentence in sayable if len(sentence) <= _LONGEST_SENTENCE] or sayable
