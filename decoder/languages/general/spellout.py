"""The words for numbers, by the rules that Unicode's CLDR has for spelling them out."""

import functools
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from decoder.languages.codes import base_code

if TYPE_CHECKING:
    from unicode_rbnf import RbnfEngine

_USUAL = "spellout-numbering"  # the form in which one counts
_YEARS = "spellout-numbering-year"
# A command needs each gender, as a subject or an object. More forms would only be misheard.
_RARE_FORMS = re.compile(
    "year|days|financial|verbose|plural|genitive|dative|instrumental|locative"
    "|partitive|essive|lative"
)
_UNSPOKEN = str.maketrans("", "", "\N{SOFT HYPHEN}\N{ZERO WIDTH SPACE},")
_CLDR_NAMES = {"cmn": "zh", "nb": "no", "tl": "fil", "zh-HK": "zh-Hant", "zh-TW": "zh-Hant"}
_LARGEST = 10**12 - 1
# Where unicode-rbnf differs from ICU in a way that changes the value. Above these numbers it drops
# the word for "thousand", and it gives some round ordinals of Hungarian as cardinals.
_LARGEST_BY_LANGUAGE = {"ga": 9_999, "lt": 99_999}
_WITH_FALSE_ORDINALS = {"hu"}


class Spellout:
    """Each method gives all the forms, the usual one first, or none if CLDR has no words.

    `variants` are patterns with their replacements, which give forms that CLDR lacks.
    """

    def __init__(self, code: str, variants: Mapping[str, str]) -> None:
        self._engine = _engine_for(code)
        self._variants = variants
        self._largest = _LARGEST_BY_LANGUAGE.get(base_code(code), _LARGEST)
        self._has_false_ordinals = base_code(code) in _WITH_FALSE_ORDINALS
        rule_sets = self._engine.rulesets if self._engine else {}
        names = [name for name, each in rule_sets.items() if not each.is_private]
        names = [name for name in names if not _RARE_FORMS.search(name)]
        self._cardinal_forms = [name for name in names if name == _USUAL]
        self._cardinal_forms += [name for name in names if name.startswith("spellout-cardinal")]
        self._ordinal_forms = [name for name in names if name.startswith("spellout-ordinal")]

    @property
    def has_cardinals(self) -> bool:
        return bool(self._cardinal_forms)

    @property
    def has_ordinals(self) -> bool:
        return bool(self._ordinal_forms)

    def cardinals(self, number: int) -> list[str]:
        return self._in_forms(number, self._cardinal_forms)

    def counting(self, number: int) -> list[str]:
        """It has no forms for gender, as a digit in a code has none."""
        return self._in_forms(number, self._cardinal_forms[:1])

    def years(self, number: int) -> list[str]:
        return self._in_forms(number, [_YEARS])

    def ordinals(self, number: int) -> list[str]:
        false = self.counting(number) if self._has_false_ordinals else []
        return [each for each in self._in_forms(number, self._ordinal_forms) if each not in false]

    def decimal_point(self) -> list[str]:
        """What is said between the parts of 7.5. The engine's own fractions are often wrong."""
        for form in self._cardinal_forms:
            whole, seven, five = (self._text(number, form) for number in ("7.5", 7, 5))
            if whole and whole.startswith(seven) and whole.endswith(five):
                point = whole.removeprefix(seven).removesuffix(five).strip()
                return [point] if any(map(str.isalpha, point)) else []
        return []

    def _in_forms(self, number: int, forms: Sequence[str]) -> list[str]:
        if abs(number) > self._largest:
            return []
        texts = distinct(self._text(number, form) for form in forms)
        variants = (re.sub(*pair, text) for pair in self._variants.items() for text in texts)
        return distinct([*texts, *variants])

    def _text(self, number: int | str, form: str) -> str:
        """Empty where the form has no rule for the number, or falls back on digits."""
        from unicode_rbnf.engine import RbnfError

        try:
            text = "".join(self._engine.iter_format_number(number, form)) if self._engine else ""
        except RbnfError:
            return ""
        return "" if re.search("[0-9]", text) else " ".join(text.translate(_UNSPOKEN).split())


def distinct(texts: Iterable[str]) -> list[str]:
    """They keep their order, and the empty one is left out."""
    return list(dict.fromkeys(filter(None, texts)))


@functools.cache
def _engine_for(code: str) -> "RbnfEngine | None":
    """That of the region or script if it has its own rules, or else that of the language."""
    from unicode_rbnf import RbnfEngine  # imported late, because English never needs it

    known, parts = RbnfEngine.get_supported_languages(), code.split("-")
    for length in range(len(parts), 0, -1):
        name = "-".join(parts[:length])
        name = _CLDR_NAMES.get(name, name).replace("-", "_")
        if name in known:
            return RbnfEngine.for_language(name)
    return None
