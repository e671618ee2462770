"""Japanese for a model with the shared phones, by way of the phones of the Julius kit."""

from collections.abc import Collection, Sequence

from decoder.languages.ja import kana, kanji_numbers
from decoder.languages.phonetics import spelling
from decoder.languages.phonetics.inventory import has_shared_phones, without_doubles
from decoder.languages.record import PhoneNames, Sounds

_SHARED_OF: dict[str, PhoneNames] = {
    **{name: (name,) for name in ("ts", *"aiueobdfghkmnprstwz")},
    **{f"{vowel}:": (vowel,) for vowel in "aiueo"},
    **{f"{consonant}y": (consonant, "j") for consonant in "bdghkmpr"},
    **{"ny": ("ɲ",), "y": ("j",), "j": ("dʒ",), "ch": ("tʃ",), "sh": ("ʃ",), "N": ("n",)},
    **{"q": (), "sp": ()},  # a held consonant and a short pause
}


def sound_out(text: str, phones: Collection[str]) -> Sounds:
    """It gives the shared phones or those of the kit, whichever the model has."""
    if not has_shared_phones(phones):
        return kana.sound_out(text, phones)
    if parts := kanji_numbers.readings(text):
        return [[_usual_phones(reading) for reading in part] for part in parts]
    if not kana.is_japanese(text):
        return spelling.sound_out("en", text, phones)
    return _of_kana(text)


def _usual_phones(text: str) -> PhoneNames:
    return tuple(phone for pronunciations in _of_kana(text) for phone in pronunciations[0])


def _of_kana(text: str) -> Sounds:
    parts = (
        [from_kit(phones) for phones in pronunciations]
        for pronunciations in kana.sound_out(text, _SHARED_OF)
    )
    return [list(dict.fromkeys(pronunciations)) for pronunciations in parts if all(pronunciations)]


def are_kit_phones(names: Sequence[str]) -> bool:
    return all(name in _SHARED_OF for name in names)


def from_kit(names: Sequence[str]) -> PhoneNames:
    return without_doubles(phone for name in names for phone in _SHARED_OF[name])
