"""The scripts in which eSpeak NG reads each language. Of any other, it says the letters' names."""

import unicodedata

from decoder.languages.codes import base_code

# Every language reads Latin letters, if only as English. A script's name begins those of its
# letters in Unicode.
_EVERYWHERE = ("LATIN", "MODIFIER")
_LANGUAGES = {
    "ARABIC": "ar fa sd ug ur",
    "ARMENIAN": "hy hyw",
    "BENGALI": "as bn bpy",
    "CHEROKEE": "chr",
    "CJK": "cmn hak yue zh",
    "CYRILLIC": "ba be bg bs cv kk ky mk nog ru sr tt uk",
    "DEVANAGARI": "hi kok mr ne",
    "ETHIOPIC": "am ti",
    "GEORGIAN": "ka",
    "GREEK": "el grc",
    "GUJARATI": "gu",
    "GURMUKHI": "pa",
    "HANGUL": "ko",
    "HEBREW": "he",
    "HIRAGANA": "ja",
    "KANNADA": "kn",
    "KATAKANA": "ja",
    "MALAYALAM": "ml",
    "MYANMAR": "my shn",
    "ORIYA": "or",
    "SINHALA": "si",
    "TAMIL": "ta",
    "TELUGU": "te",
    "THAI": "th",
}


def unreadable_script(word: str, code: str) -> str | None:
    """The name of the first script in the word that the language is not read in."""
    if word.isascii():
        return None
    for letter in filter(str.isalpha, word):
        script = script_of(letter)
        if script not in _EVERYWHERE and base_code(code) not in _LANGUAGES.get(script, "").split():
            return "Han" if script == "CJK" else script.title()
    return None


def script_of(letter: str) -> str:
    return unicodedata.name(letter, "UNKNOWN").replace("-", " ").split()[0]
