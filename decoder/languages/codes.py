"""The codes that name languages, such as `de` and `pt-BR`, however people write them."""

import re

_CODE = re.compile(r"[a-z]{2,3}([-_][a-z0-9]{2,8})*", re.IGNORECASE | re.ASCII)
_OTHER_NAMES = {
    **{"eng": "en", "english": "en"},
    **{"fra": "fr", "fre": "fr", "french": "fr", "francais": "fr", "français": "fr"},
    **{"deu": "de", "ger": "de", "spa": "es", "ita": "it", "nld": "nl", "dut": "nl"},
    **{"por": "pt", "pol": "pl", "rus": "ru", "jpn": "ja", "tur": "tr"},
}
_SCRIPT_LENGTH = 4  # as in sr-Latn; a region is shorter


def is_code(text: object) -> bool:
    return isinstance(text, str) and _CODE.fullmatch(text) is not None


def standard_code(code: str) -> str:
    """It is written as in BCP 47, so `pt_br` becomes `pt-BR`."""
    first, *others = re.split("[-_]", code.strip().lower())
    cased = (each.title() if len(each) == _SCRIPT_LENGTH else each.upper() for each in others)
    return "-".join([_OTHER_NAMES.get(first, first), *cased])


def base_code(code: str) -> str:
    """The language itself, without its region or script."""
    return standard_code(code).partition("-")[0]
