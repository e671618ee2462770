"""Making words and file names safe to show, on a terminal or in a picture."""

import re

_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f"  # control codes, which start escape sequences
    r"\u2028\u2029"  # line and paragraph separators
    r"\u202a-\u202e\u2066-\u2069"  # overrides of the writing direction
    r"\ud800-\udfff]"  # the bytes of a file name that is not valid Unicode
)


def escape(line: str) -> str:
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), line)
