"""The broad phones that all languages share, and how the IPA is folded into them.

A grammar leaves few choices, so fine distinctions are worth less than having much speech for each
phone. Length, stress, tone and palatalisation are dropped, and a diphthong is two phones. Trained
heads depend on this folding, so a change to it needs new heads.
"""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterable

from decoder.languages.record import PhoneNames

# The IPA has letters that look like others.
# ruff: noqa: RUF001
_NASAL = "~"  # follows a nasal vowel
# Each shared phone, with the other letters of the IPA that count as it.
_ALIKE = {
    **{"i": "", "ɪ": "ᵻ", "e": "", "ɛ": "", "æ": "", "a": "ɑɐʌ", "ɔ": "ɒ", "o": "", "ʊ": ""},
    **{"u": "ʉ", "y": "ʏ", "ø": "œɶɵ", "ə": "ɜɘɞɤ", "ɨ": "ɯ", _NASAL: "\N{COMBINING TILDE}"},
    **{"p": "", "b": "ɓ", "t": "ʈ", "d": "ɖɗ", "k": "q", "g": "ɡɢɣɠɰ"},
    **{"f": "ɸ", "v": "βʋ", "θ": "", "ð": "", "s": "", "z": "", "ʃ": "ʂɕɬɧ", "ʒ": "ʐʑɮ"},
    **{"x": "çχ", "h": "ɦħ", "ts": "ʦ", "tʃ": "ʧc", "dʒ": "ʤɟʄ"},
    **{"m": "ɱ", "n": "ɳɴ", "ɲ": "", "ŋ": "", "l": "ɫɭʎʟ"},
    **{"r": "ɾɽɺ", "ɹ": "ɻ", "ʁ": "ʀ", "j": "ʝ", "w": "ɥʍ"},
}
SHARED_PHONES = tuple(_ALIKE)

_PHONES_OF: dict[str, PhoneNames] = {
    **{letter: (phone,) for phone, others in _ALIKE.items() for letter in (phone, *others)},
    **dict.fromkeys(("tɕ", "tʂ", "ʈʂ"), ("tʃ",)),
    **dict.fromkeys(("dʑ", "dʐ", "ɖʐ"), ("dʒ",)),
    **dict.fromkeys("ɚɝ", ("ə", "ɹ")),
    **dict.fromkeys("ʔʕ/.:'-‿˞˥˦˧˨˩", ()),
}
_SYMBOL = re.compile("|".join([*(each for each in _PHONES_OF if len(each) > 1), r"\S"]))
_TIES = str.maketrans("", "", "\u0361\u035c")
_SIGNATURE = frozenset(SHARED_PHONES)


def has_shared_phones(phones: Collection[str]) -> bool:
    return _NASAL in phones and _SIGNATURE.issubset(phones)


def folded(ipa: str) -> PhoneNames:
    """The shared phones of a transcription. Its `foreign_symbols` are passed over."""
    return without_doubles(phone for each in _symbols(ipa) for phone in _PHONES_OF.get(each, ()))


def foreign_symbols(ipa: str) -> list[str]:
    """Those that are neither a sound that we know nor a mark that modifies one."""
    unknown = (each for each in _symbols(ipa) if each not in _PHONES_OF)
    return [each for each in unknown if unicodedata.category(each) not in ("Lm", "Mn")]


def without_doubles(phones: Iterable[str]) -> PhoneNames:
    return tuple(phone for phone, _ in itertools.groupby(phones))


def _symbols(ipa: str) -> list[str]:
    # Marks are taken off their letters, but ç is a sound of its own.
    apart = unicodedata.normalize("NFD", ipa).replace("c\N{COMBINING CEDILLA}", "ç")
    return _SYMBOL.findall(apart.translate(_TIES))
