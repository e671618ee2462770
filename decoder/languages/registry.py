"""Finding the record of a language by its code."""

import functools

from decoder.languages.codes import base_code, is_code, standard_code
from decoder.languages.en.record import ENGLISH
from decoder.languages.record import HumanLanguage

UNKNOWN = HumanLanguage(code=None)


def language_named(code: str | None) -> HumanLanguage:
    """Every code has a record, though it may know nothing. What is no code is `UNKNOWN`."""
    code = standard_code(code or "")
    return _record(code) if is_code(code) else UNKNOWN


def for_text(language: HumanLanguage) -> HumanLanguage:
    """The language in which to read typed text and labels, which is English if none is known."""
    return ENGLISH if language is UNKNOWN else language


@functools.cache
def _record(code: str) -> HumanLanguage:
    if base_code(code) == ENGLISH.code:
        return ENGLISH
    # Imported late, so that English does not wait for it.
    from decoder.languages.general.record import general_record

    return general_record(code)
