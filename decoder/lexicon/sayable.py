"""Leaving out the entries of a word list that cannot be said, so that one never stops the rest."""

import unicodedata

from attrs import evolve

from decoder.errors import LexiconError
from decoder.grammar import Grammar, contents_of
from decoder.grammar.rules import WILDCARD
from decoder.grammar.word_list import Phrase, WordList, is_picture, warn_of_each
from decoder.lexicon.lexicon import Lexicon


def sayable_entries(words: WordList, lexicon: Lexicon, grammar: Grammar) -> WordList:
    """Warns of the others.

    Raises:
        LexiconError: The lexicon is strict, or no entry at all can be said, and the grammar
            needs some.
    """
    entries, phrases, faults = [], [], []
    for entry, phrase in zip(words.entries, words.phrases, strict=True):
        fault = _fault(entry, phrase, lexicon)
        if fault is None:
            entries.append(entry)
            phrases.append(phrase)
        else:
            faults.append((f"{words.place_of(entry)}: {entry.text!r}", fault))
    may_stay_empty = words.name in contents_of(grammar).rule_set.may_stay_empty
    if faults and (lexicon.is_strict or not (entries or may_stay_empty)):
        subject, fault = faults[0]
        unknown = sorted({word for phrase in words.phrases for word in phrase})
        fix = lexicon.describe_fix([word for word in unknown if not lexicon.pronounce(word)])
        raise LexiconError(f"{subject} cannot be said: {fault}\n{fix}")
    warn_of_each([f"{subject} is skipped: {fault}" for subject, fault in faults])
    return evolve(words, entries=entries, phrases=phrases)


def _fault(entry: Phrase, phrase: tuple[str, ...], lexicon: Lexicon) -> str | None:
    if entry.pronunciation is not None:
        try:
            lexicon.phone_set.read(phrase[0], entry.pronunciation.split())
        except LexiconError as error:
            return str(error)
        return None
    if not entry.text.isascii() and is_picture(entry.text):
        return "it has no words."
    for word in phrase:
        if word != WILDCARD and not lexicon.pronounce(word):
            return lexicon.describe_script(word) or _describe_unknown(word, lexicon)
    return None


def _describe_unknown(word: str, lexicon: Lexicon) -> str:
    symbols = (each for each in word if unicodedata.category(each).startswith("S"))
    unread = next((each for each in symbols if not lexicon.pronounce(each)), None)
    reason = f" The symbol {unread} has no reading." if unread else ""
    return f"no pronunciation is known for {word}.{reason}"
