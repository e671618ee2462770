"""Decoding a file that names its own encoding."""

import codecs
import re
from pathlib import Path

from decoder.errors import DecoderError
from decoder.support.text import decode_text

# Java's names, and those of encodings that Windows extends.
_CODECS = {
    **{"jis": "iso2022_jp", "eucjis": "euc_jp", "ms1252": "cp1252", "latin1": "cp1252"},
    **dict.fromkeys(["windows-31j", "ms932", "sjis", "shift_jis", "shift-jis"], "cp932"),
}
# A declaration that could be read byte by byte is not in UTF-16 or UTF-32.
_LEFT_TO_DETECTION = re.compile(r"ascii|utf-.*")


def decode_as_declared(data: bytes, declared: str, path: Path, error: type[DecoderError]) -> str:
    if _was_saved_as_utf8(data):
        return decode_text(data, path, error)
    try:
        encoding = codecs.lookup(_CODECS.get(declared.lower(), declared)).name
        if encoding == "iso8859-1":
            encoding = "cp1252"  # which is often called so
        if not _LEFT_TO_DETECTION.fullmatch(encoding):
            data = data.decode(encoding).encode()
    except (LookupError, ValueError):
        if not data.isascii():
            raise error(
                f"{path}: this cannot be read as {declared}, the encoding in its header. "
                "Save it as UTF-8."
            ) from None
    return decode_text(data, path, error)


def _was_saved_as_utf8(data: bytes) -> bool:
    """Editors leave the header as it was, and other encodings hardly ever pass for UTF-8."""
    try:
        return not data.decode().isascii()
    except UnicodeDecodeError:
        return False
