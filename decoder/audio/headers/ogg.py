"""Ogg files that were joined end to end, of which libsndfile reads only the first."""

from decoder.audio.headers.content import Content
from decoder.errors import AudioError

_PAGE = b"OggS\0"
_FIRST_PAGE = _PAGE + b"\2" + bytes(8)  # of a stream, at position zero
_LATER_PAGES = (_PAGE + b"\0", _PAGE + b"\4")


def refuse_chain(content: Content, name: str) -> None:
    last_beginning = content.rfind(_FIRST_PAGE)
    if any(0 <= content.find(page, 0) < last_beginning for page in _LATER_PAGES):
        raise AudioError(
            f"{name}: this is several Ogg files joined end to end. Convert it to WAV or FLAC."
        )
