"""Finding the record of a language by its code."""

import functools

from decoder.languages.codes import base_code, is_code, standard_code
from decoder.languages.en.record import ENGLISH
from decoder.languages.ja.kana import sound_out
from decoder.languages.record import HumanLanguage, Pronouncing
from decoder.languages.text import TURKIC_FOLDING, USUAL_FOLDING, Folding

UNKNOWN = HumanLanguage(code=None)

# What differs from the general case.
_FOLDINGS = {"az": TURKIC_FOLDING, "tr": TURKIC_FOLDING, "vi": Folding(needs_accents=True)}
_PRONOUNCING = {"ja": Pronouncing(sound_out=sound_out, joins_endings=True)}


def language_named(code: str | None) -> HumanLanguage:
    """Every code has a record, though it may know nothing. What is no code is `UNKNOWN`."""
    code = standard_code(code or "")
    return _record(code) if is_code(code) else UNKNOWN


def for_text(language: HumanLanguage) -> HumanLanguage:
    """The language in which to read typed text and labels, which is English if none is known."""
    return ENGLISH if language is UNKNOWN else language


@functools.cache
def _record(code: str) -> HumanLanguage:
    base = base_code(code)
    if base == ENGLISH.code:
        return ENGLISH
    return HumanLanguage(
        code=code,
        folding=_FOLDINGS.get(base, USUAL_FOLDING),
        pronouncing=_PRONOUNCING.get(base, Pronouncing()),
    )
