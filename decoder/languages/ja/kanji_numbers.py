"""The kana of a number in kanji, which is how CLDR spells Japanese numbers."""

import re

# The usual reading comes first. The others are heard only in the last place.
_DIGITS = {
    "\N{IDEOGRAPHIC NUMBER ZERO}": ("ぜろ", "れい"),
    **{"一": ("いち",), "二": ("に",), "三": ("さん",)},
    **{"四": ("よん", "し", "よ"), "五": ("ご",), "六": ("ろく",), "七": ("なな", "しち")},
    **{"八": ("はち",), "九": ("きゅう", "く")},
}
_POWERS = {
    **{"三百": "さんびゃく", "六百": "ろっぴゃく", "八百": "はっぴゃく"},
    **{"一千": "いっせん", "三千": "さんぜん", "八千": "はっせん"},
    **{"十": "じゅう", "百": "ひゃく", "千": "せん", "万": "まん", "億": "おく"},
}
_PART = re.compile("|".join([*_POWERS, *_DIGITS]))


def readings(text: str) -> list[tuple[str, ...]]:
    """The ways to say each part in turn. There are no parts if the text is not such a number."""
    parts = _PART.findall(text)
    if not parts or "".join(parts) != text:
        return []
    *leading, last = (_DIGITS.get(each) or (_POWERS[each],) for each in parts)
    return [*(readings[:1] for readings in leading), last]
