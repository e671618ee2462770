"""Plain equivalents for the characters of typeset and foreign text."""

import unicodedata

_TYPESET = str.maketrans(
    dict.fromkeys("\u2018\u2019\u02bc\u00b4`", "'")
    | dict.fromkeys("\u2010\u2011\u2212", "-")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")  # invisible
)
# Unicode does not take these apart into a letter and an accent.
_LIGATURES_AND_STROKES = str.maketrans(
    {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th", "ð": "th", "ø": "o", "ł": "l", "đ": "d"}
    | {"Æ": "Ae", "Œ": "Oe", "Þ": "Th", "Ø": "O", "Ł": "L", "Đ": "D", "\u0131": "i"}
)
_VOICING = "\u3099\u309a"  # these marks make another kana, not an accented one


def as_typed(text: str) -> str:
    """With straight apostrophes, plain hyphens and digits, and accents joined to their letters."""
    return unicodedata.normalize("NFKC", text.translate(_TYPESET))


def without_accents(text: str) -> str:
    parts = unicodedata.normalize("NFD", text.translate(_LIGATURES_AND_STROKES))
    return "".join(part for part in parts if part in _VOICING or not unicodedata.combining(part))
