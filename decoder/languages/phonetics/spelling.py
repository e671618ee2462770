"""From a written word to the ways to say it in the shared phones."""

import functools
import re
from collections.abc import Collection, Iterator

from decoder.languages.codes import base_code
from decoder.languages.phonetics.inventory import folded, has_shared_phones
from decoder.languages.phonetics.scripts import script_of, unreadable_script
from decoder.languages.record import PhoneNames, Sounds

# The IPA has letters that look like others.
# ruff: noqa: RUF001
_SWITCH = re.compile(r"\(([a-z-]+)\)", re.IGNORECASE)
_MOST_INITIALS = 3
_LEAST_SPELT_OUT = 3  # so many words in the reading of one show that eSpeak named its letters
_READ_AS_WORDS = ("CJK", "IDEOGRAPHIC", "DIGIT")  # Each such sign may rightly give a word.
# Where it has no letter of the IPA for a sound, eSpeak writes its own.
_OWN_LETTERS = str.maketrans("ANSXZε", "aŋʃxʒɛ")
_IBERIAN = {"β": "b", "ʎ": "lj"}
# Where eSpeak's letter for a language's sound would be folded into the wrong phone.
_CORRECTIONS = {
    "az": {"ɟ": "g", "c": "k"},
    "ca": _IBERIAN,
    "de": {"ɜ": "ɐ", "(?<=ː)ɾ(?![ˈˌ]?[aeiouyøœɑɔəɛɪʊʏɐ])": "ɐ", "[rɾ]": "ʁ"},
    "el": {"ɟ": "g", "c": "k"},
    "en": {"ɜː": "ɚ", "[ɾʔ]": "t"},
    "es": _IBERIAN | {"ʎ": "j"},
    "eu": _IBERIAN,
    "it": {"ʎ": "lj"},
    "nl": {"ɣ": "x"},
    "pt": {"æ": "ɐ", "y": "i", "ʎ": "lj"},
    "ru": {"y": "ɨ", "ɵ": "o"},
    "tr": {"ɟ": "g", "c": "k", "ø": "y"},
}
# A French word may end in a consonant that is said only before a vowel, as in "les amis".
_LINKING_WORDS = {"fr": "ami"}
_MISSED_WAYS = {("pl", "w"): "v"}  # common words that eSpeak misreads
_ELIDING = ("ca", "fr", "it")


def sound_out(code: str, word: str, phones: Collection[str]) -> Sounds:
    """There are no parts if the phones are not the shared ones, or the word cannot be read."""
    if not has_shared_phones(phones) or unreadable_script(word, code):
        return ()
    if word.endswith("'"):
        return _elided(code, word, phones)
    pronunciations = (
        _in_shared_phones(ipa, base_code(code)) for ipa in _transcriptions(word, code)
    )
    distinct = list(dict.fromkeys(filter(None, pronunciations)))
    return [distinct] if distinct else ()


def check_readable(code: str) -> None:
    """Raise a `DecoderError` if eSpeak NG is not installed, or cannot read the language."""
    _voice(code)


def _elided(code: str, word: str, phones: Collection[str]) -> Sounds:
    """A word such as "l'" is read with a vowel after it, which is then taken away."""
    parts = sound_out(code, f"{word}i", phones) if base_code(code) in _ELIDING else ()
    return [[pronunciations[0][:-1]] for pronunciations in parts if len(pronunciations[0]) > 1]


def _transcriptions(word: str, code: str) -> Iterator[str]:
    from decoder.languages.phonetics.espeak import transcribe

    voice = _voice(code)
    alone = transcribe(word, voice)
    if _was_spelt_out(word, alone):
        return
    yield alone
    if missed := _MISSED_WAYS.get((base_code(code), word.lower())):
        yield missed
    if word.isupper() and 1 < len(word) <= _MOST_INITIALS:
        yield transcribe(", ".join(word), voice)
    # Alone, a word of one letter gets the letter's name, which Russian "в" never has in a sentence.
    if following := _LINKING_WORDS.get(base_code(code), word if len(word) == 1 else None):
        first, *others = transcribe(f"{word} {following}".lower(), voice).split() or [""]
        if len(others) == 1:
            yield first


def _was_spelt_out(word: str, ipa: str) -> bool:
    """eSpeak does so where its rules fail. In a script with capitals, it may be an abbreviation."""
    is_caseless = word.lower() == word.upper() and script_of(word[-1]) not in _READ_AS_WORDS
    return is_caseless and len(ipa.split()) >= _LEAST_SPELT_OUT


def _in_shared_phones(ipa: str, language: str) -> PhoneNames:
    pieces = [language, *_SWITCH.split(ipa)]
    stretches = []
    for spoken_in, stretch in zip(pieces[::2], pieces[1::2], strict=True):
        for pattern, sound in _CORRECTIONS.get(spoken_in.partition("-")[0], {}).items():
            stretch = re.sub(pattern, sound, stretch)
        stretches.append(stretch.translate(_OWN_LETTERS))
    return folded("".join(stretches))


@functools.cache
def _voice(code: str) -> str:
    # Imported late, so that other models do not wait for it.
    from decoder.languages.phonetics.espeak import voice_for

    return voice_for(code)
