"""How a language writes numbers in digits. The marks are those of CLDR."""

import re
from typing import NamedTuple

from decoder.languages.codes import base_code

SPACES = "\N{NO-BREAK SPACE}\N{THIN SPACE}\N{NARROW NO-BREAK SPACE}"
APOSTROPHES = "'\N{RIGHT SINGLE QUOTATION MARK}"


class Notation(NamedTuple):
    decimal_mark: str
    group_marks: str  # any of which may stand between thousands

    def parts_of(self, numeral: str) -> tuple[str, str] | None:
        """The digits before and after the decimal mark, or None if it is not written this way."""
        grouped = rf"[1-9][0-9]{{0,2}}(?:[{self.group_marks}][0-9]{{3}})+"
        pattern = rf"({grouped}|[0-9]+)(?:{re.escape(self.decimal_mark)}([0-9]+))?"
        found = re.fullmatch(pattern, numeral)
        return found and (re.sub("[^0-9]", "", found[1]), found[2] or "")


_POINT = Notation(".", "," + SPACES)
_CODES_BY_NOTATION = {
    Notation(",", "." + SPACES): (
        "az bs ca da de el es eu fo hr id is it kl km lb lo mk nl pt ro sl sr su tr vi"
    ),
    Notation(",", SPACES): (
        "af be bg cs eo et ff fi fr hu hy ka kk ky lt lv nb nn no pl pt-PT ru se sk sq sv uk vec"
    ),
    Notation(".", APOSTROPHES + SPACES): "de-CH de-LI it-CH",
    _POINT: "es-419 es-CU es-DO es-GT es-HN es-MX es-NI es-PA es-PE es-PR es-SV es-US",
}
_NOTATIONS = {code: each for each, codes in _CODES_BY_NOTATION.items() for code in codes.split()}
_DOTTED_ORDINALS = "bs cs da de et fi fo hr hu is lb lv nb nn no pl sk sl sr tr"


def notation_of(code: str) -> Notation:
    return _NOTATIONS.get(code) or _NOTATIONS.get(base_code(code), _POINT)


def has_dotted_ordinals(code: str) -> bool:
    """Whether "3." may mean "third"."""
    return base_code(code) in _DOTTED_ORDINALS.split()
