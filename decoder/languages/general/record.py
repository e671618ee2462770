"""The record of any language but English."""

import functools

from decoder.languages.codes import base_code
from decoder.languages.general.library import GeneralLibrary
from decoder.languages.general.numerals import GeneralNumerals
from decoder.languages.general.phrasebook import read_phrasebook
from decoder.languages.general.spellout import Spellout
from decoder.languages.ja import shared as japanese
from decoder.languages.phonetics.spelling import sound_out
from decoder.languages.record import HumanLanguage, Pronouncing
from decoder.languages.text import TURKIC_FOLDING, USUAL_FOLDING, Folding

# What differs from the general case.
_FOLDINGS = {"az": TURKIC_FOLDING, "tr": TURKIC_FOLDING, "vi": Folding(needs_accents=True)}
_PRONOUNCING = {"ja": Pronouncing(sound_out=japanese.sound_out, joins_endings=True)}


def general_record(code: str) -> HumanLanguage:
    folding, phrasebook = _FOLDINGS.get(base_code(code), USUAL_FOLDING), read_phrasebook(code)
    spellout = functools.cache(lambda: Spellout(code, phrasebook.numbers.variants))
    by_espeak = Pronouncing(sound_out=functools.partial(sound_out, code))
    return HumanLanguage(
        code=code,
        folding=folding,
        numerals=GeneralNumerals(code, folding, phrasebook.numbers, spellout),
        pronouncing=_PRONOUNCING.get(base_code(code), by_espeak),
        library=GeneralLibrary(phrasebook, spellout),
    )
