"""Reading text files as people really save them."""

import codecs
from pathlib import Path

from decoder.errors import DecoderError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, error: type[DecoderError]) -> bytes:
    """The content of a file, or `error` with the reason why it cannot be read."""
    try:
        return path.read_bytes()
    except OSError as cause:
        raise error(f"{path}: {cause.strerror}. Check the path.") from None


def read_text(path: Path, error: type[DecoderError]) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain newlines."""
    return decode_text(read_bytes(path, error), path, error)


def decode_text(data: bytes, path: Path, error: type[DecoderError]) -> str:
    """As `read_text`, for content that was already read from `path`."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise error(f"{path}: this is not text in a known encoding. Save it as UTF-8.")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows in the zero half of each Latin letter.
    even_zeros, odd_zeros = data[0::2].count(0), data[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(data) / 4:
        return ("utf-16-be",) if even_zeros > odd_zeros else ("utf-16-le",)
    return ("utf-8", "cp1252")
