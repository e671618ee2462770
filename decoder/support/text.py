"""Reading text files as people really save them."""

import codecs
import contextlib
import gzip
import re
import zlib
from pathlib import Path

from decoder import limits
from decoder.errors import DecoderError
from decoder.support.binaries import binary_kind

_GZIP_MARK = b"\x1f\x8b"
_CHUNK_BYTES = 1 << 20

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)

# Nearly any bytes decode as Windows-1252. These are what other encodings look like in it.
_NOT_WESTERN = re.compile(
    r"""
      \ufffd                                    # a byte that it does not define
    | [À-ÿ]{4} | (?<![A-Za-z])[À-ÿ]{3}(?![A-Za-z])  # Cyrillic, Greek, Hebrew or Arabic words
    | [\u0192\u02c6] | \u201a[^\x00-\x7f]       # the first bytes of kana in Shift_JIS
    | [^\x00-\x7f\xa0\u2013-\u2026]{4}          # two characters of Chinese, Japanese or Korean
    | [ŠŒŽšœž\u2039\u203a†‡‰]{2}                # kanji in Shift_JIS
    | [A-Za-z][¡-©¬¯±³¶¹¼-¿][A-Za-z]            # a Central European letter, which reads as a sign
    """,
    re.VERBOSE,
)
# A word's last letter and the punctuation after it can be valid UTF-8 by chance: « été ».
_UTF8_BY_CHANCE = re.compile(
    rb"[\xe0-\xef][\x85\xa0][\x94\xbb]|[\xc9\xdf][\x85\x92-\x94\xa0\xab\xbb]"
)


def read_bytes(path: Path, error: type[DecoderError], at_most: int = -1) -> bytes:
    """The content of a file, or `error` with the reason why it cannot be read."""
    try:
        with path.open("rb") as file:
            return file.read(at_most)
    except OSError as cause:
        raise error(f"{path}: {cause.strerror}. Check the path.") from None


def read_unpacked(path: Path, error: type[DecoderError], at_most: int) -> bytes:
    """This is `read_bytes` for a file that may be gzipped. No more than `at_most` is unpacked."""
    data = bytearray()
    try:
        with path.open("rb") as file:
            source = gzip.GzipFile(fileobj=file) if file.peek().startswith(_GZIP_MARK) else file
            while chunk := source.read(min(_CHUNK_BYTES, at_most - len(data))):
                data += chunk
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise error(f"{path}: the gzip data is damaged or cut short. Copy it again.") from None
    except OSError as cause:
        raise error(f"{path}: {cause.strerror}. Check the path.") from None
    return bytes(data)


def read_text(path: Path, error: type[DecoderError]) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain newlines."""
    data = read_bytes(path, error, at_most=limits.MAX_TEXT_BYTES + 1)
    if len(data) > limits.MAX_TEXT_BYTES:
        raise error(
            f"{path}: the file is larger than the limit of {limits.MAX_TEXT_BYTES:,} bytes "
            "for text. Check the path, or split the file."
        )
    return decode_text(data, path, error)


def decode_text(data: bytes, path: Path, error: type[DecoderError]) -> str:
    """This is `read_text` for content that was already read from `path`."""
    if kind := binary_kind(data):
        raise error(f"{path}: this is {kind}")
    evident = _evident_encoding(data)
    if evident is None and b"\0" in data:
        raise _not_text(path, error)
    encoding = evident or "UTF-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as fault:
        if evident is None and not _is_damaged_utf8(data):
            text = _decode_western(data, path, error)
        else:
            line = _last_line(data[: fault.start].decode(encoding))
            raise error(
                f"{path}:{line}: the file is {encoding}, but the byte 0x{data[fault.start]:02X} "
                "on this line is not. Retype that character, and save the file as UTF-8."
            ) from None
    if "\0" in text:
        raise _not_text(path, error)
    return _with_plain_newlines(text.removeprefix("\ufeff"))


def decode_japanese(data: bytes, path: Path, error: type[DecoderError]) -> str:
    """This is `decode_text` for a format that is also written in EUC-JP and Shift_JIS."""
    if _evident_encoding(data) is None:
        # EUC-JP often passes for Shift_JIS, and so may damaged UTF-8. The reverse is rare.
        encodings = ["utf-8", "euc_jis_2004"] + ([] if _is_damaged_utf8(data) else ["cp932"])
        for encoding in encodings:
            with contextlib.suppress(UnicodeDecodeError):
                return decode_text(data.decode(encoding).encode(), path, error)
    return decode_text(data, path, error)


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin letter.
    even_zeros, odd_zeros = data[0::2].count(0), data[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(data) / 4:
        return "UTF-16-BE" if even_zeros > odd_zeros else "UTF-16-LE"
    return None


def _is_damaged_utf8(data: bytes) -> bool:
    """Whether it holds characters in UTF-8 that another encoding did not form by chance."""
    valid = _UTF8_BY_CHANCE.sub(b"", data).decode("utf-8", errors="ignore")
    wide_characters = len(valid) - len(valid.encode("ascii", errors="ignore"))
    stray_bytes = len(data) - len(valid.encode())
    if wide_characters >= stray_bytes:
        return True
    return wide_characters > 0 and not _NOT_WESTERN.search(data.decode("cp1252", "replace"))


def _decode_western(data: bytes, path: Path, error: type[DecoderError]) -> str:
    text = data.decode("cp1252", errors="replace")
    if oddity := _NOT_WESTERN.search(text):
        raise error(
            f"{path}:{_last_line(text[: oddity.start()])}: this line is neither UTF-8 nor "
            "Windows-1252. It may be in another encoding, such as Windows-1251 or Shift_JIS. "
            "Save the file as UTF-8."
        )
    return text


def _not_text(path: Path, error: type[DecoderError]) -> DecoderError:
    return error(f"{path}: this is not text in a known encoding. Save it as UTF-8.")


def _last_line(text: str) -> int:
    return _with_plain_newlines(text).count("\n") + 1


def _with_plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
