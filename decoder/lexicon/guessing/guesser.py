"""Learning pairs of letter and sound from a dictionary, and reading new words with them."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from attrs import frozen

from decoder import limits
from decoder.languages.text import in_plain_letters
from decoder.lexicon.guessing import alignment, ngram
from decoder.lexicon.guessing.beam import best_tokens
from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import Ints

LEARNING_STEPS = 1 + alignment.ROUNDS + ngram.ORDER

Example = tuple[str, Pronunciation]


@frozen(eq=False)
class Guesser:
    """Reads words from their end, because in English a suffix often decides the earlier vowels."""

    alphabet: str
    first_token: Ints  # [letter + 1]: the tokens of a letter lie side by side
    sounds: Ints  # [token]
    base: int  # of the code for sounds
    trie: ngram.Trie

    def guess(self, word: str) -> Pronunciation:
        """The likeliest phones; none if the word is too long or has a letter never seen."""
        spelling = "".join(
            letter if letter in self.alphabet else in_plain_letters(letter)
            for letter in _normalise(word)
        )
        letters = [self.alphabet.find(letter) for letter in reversed(spelling)]
        if -1 in letters or len(letters) > limits.MAX_GUESSED_LETTERS:
            return ()
        ranges = [self.first_token[letter : letter + 2].tolist() for letter in letters]
        ranges.append([ngram.BOUNDARY, ngram.BOUNDARY + 1])
        sounds = self.sounds[best_tokens(self.trie, np.array(ranges, np.int32))].tolist()
        phones = [phone for sound in sounds for phone in alignment.phones_of(sound, self.base)]
        return tuple(reversed(phones))


def learn(
    entries: Iterable[Example], advance: Callable[[], object] = lambda: None
) -> Guesser | None:
    """None if no entry is of use. `advance` is called after each of the `LEARNING_STEPS`."""
    reversed_entries = ((_normalise(word)[::-1], phones[::-1]) for word, phones in entries)
    usable = [entry for entry in reversed_entries if _can_be_aligned(*entry)]
    if not usable:
        return None
    alphabet, corpus = _lay_out(usable)
    advance()

    sound_count = corpus.base**alignment.MAX_SOUND_PHONES
    pairs = corpus.letters.astype(np.int64) * sound_count + alignment.align(corpus, advance)
    distinct, which = np.unique(pairs, return_inverse=True)
    # The pairs are numbered from 1, which leaves 0 for the boundary.
    tokens = np.insert(which + 1, corpus.first_letter, ngram.BOUNDARY)
    first_token = 1 + np.searchsorted(distinct // sound_count, np.arange(len(alphabet) + 1))
    return Guesser(
        alphabet=alphabet,
        first_token=first_token.astype(np.int32),
        sounds=np.insert(distinct % sound_count, ngram.BOUNDARY, 0).astype(np.int32),
        base=corpus.base,
        trie=ngram.estimate(tokens.astype(np.int32), advance),
    )


def _normalise(word: str) -> str:
    return unicodedata.normalize("NFC", word.lower())


def _can_be_aligned(word: str, phones: Pronunciation) -> bool:
    fits = len(phones) <= alignment.MAX_SOUND_PHONES * len(word)
    return fits and len(word) <= limits.MAX_GUESSED_LETTERS


def _lay_out(entries: Sequence[Example]) -> tuple[str, alignment.Corpus]:
    words = [word for word, _ in entries]
    pronunciations = [phones for _, phones in entries]
    code_points = np.frombuffer("".join(words).encode("utf-32-le"), "<u4")
    alphabet, letters = np.unique(code_points, return_inverse=True)
    phones = np.array([phone for phones in pronunciations for phone in phones], np.int32)
    corpus = alignment.Corpus(
        letters=letters.astype(np.int32),
        first_letter=np.cumsum([0, *map(len, words)], dtype=np.int32),
        phones=phones,
        first_phone=np.cumsum([0, *map(len, pronunciations)], dtype=np.int32),
        base=int(phones.max()) + 2,
    )
    return "".join(map(chr, alphabet)), corpus
