"""The values of `grammars/ordinals.lark`."""

from collections.abc import Sequence

from decoder.languages.en.library.numbers import number

_IRREGULAR = {
    "first": "one",
    "second": "two",
    "third": "three",
    "fifth": "five",
    "eighth": "eight",
    "ninth": "nine",
    "twelfth": "twelve",
}


def ordinal(words: Sequence[str]) -> int:
    return number([*words[:-1], _cardinal(words[-1])])


def _cardinal(word: str) -> str:
    if word.endswith("ieth"):
        return word.removesuffix("ieth") + "y"
    return _IRREGULAR.get(word, word.removesuffix("th"))
