"""eSpeak NG's library, which turns the text of over a hundred languages into the IPA.

It has one current voice for the whole process, so every call holds a lock.
"""

import collections
import ctypes
import functools
import itertools
import locale
import os
import re
import threading
from collections.abc import Iterator

from decoder.errors import DecoderError, ModelError
from decoder.languages.codes import is_code, standard_code
from decoder.support.extras import import_extra

_UTF8 = 1
_AS_IPA = 2
# Where eSpeak's own choice for a code is not the one that most speakers need.
_USUAL_VOICES = {"en": "en-us", "es-es": "es", "zh-hk": "yue"}
_WITHOUT_RULES = ("fo", "kaa", "xex")  # the wheel lists these voices, and lacks their dictionaries
_REMARK = re.compile(r", [^)]*")  # as in "Chinese (Mandarin, latin as English)"

_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child must not inherit a lock that is held, or a voice that is half loaded.
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def voice_for(code: str) -> str:
    """eSpeak's name for a language. A region with no voice of its own gets the language's.

    Raises:
        ModelError: It cannot read the language.
    """
    with _lock:
        voices = _library().voices
    parts = standard_code(code).lower().split("-")
    names = ["-".join(parts[:count]) for count in range(len(parts), 0, -1)]
    if parts[0] == "es" and len(parts) > 1:
        names.insert(-1, "es-419")  # Latin America
    for name in names:
        if (voice := _USUAL_VOICES.get(name, name)) in voices:
            return voice
    known = sorted({name.partition("-")[0] for name in voices})
    raise ModelError(f"eSpeak NG cannot read the language {code}. Choose from: {' '.join(known)}")


def language_names() -> dict[str, str]:
    """The English name of each language, by its code without a region."""
    with _lock:
        library = _library()
    codes = sorted(each for each in library.voices if is_code(each) and "-" not in each)
    full = {code: _REMARK.sub("", library.names[library.voices[code]]) for code in codes}
    # The brackets stay only where they tell two languages apart.
    uses = collections.Counter(name.partition(" (")[0] for name in set(full.values()))
    short = {code: name.partition(" (")[0] for code, name in full.items()}
    return {code: name if uses[name] == 1 else full[code] for code, name in short.items()}


def transcribe(text: str, voice: str) -> str:
    """Spaces part its words, and a mark such as `(en)` shows a change of language."""
    with _lock:
        return _library().transcribe(text, voice)


class _Voice(ctypes.Structure):
    """The first fields of `espeak_VOICE`."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("languages", ctypes.c_void_p),
        ("file", ctypes.c_char_p),
    )


class _Library:
    def __init__(self, path: str, data: str) -> None:
        self._calls = ctypes.CDLL(path)
        self._calls.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(_Voice))
        self._calls.espeak_TextToPhonemes.restype = ctypes.c_char_p
        self._current: str | None = None
        self._calls.espeak_ng_InitializePath(os.fsencode(data))
        # It changes the process's locale, and with that the encoding in which Python opens files.
        own_locale = locale.setlocale(locale.LC_CTYPE)
        failure = self._calls.espeak_ng_Initialize(None)
        locale.setlocale(locale.LC_CTYPE, own_locale)
        if failure:
            raise OSError(f"it cannot read its data in {data}")
        self.names = {each.file: each.name.decode() for each in self._voices()}
        # The best voice of a language has the lowest rank, and so comes last.
        listed = sorted(self._listed(), reverse=True)
        self.voices = {name: file for _, name, file in listed if name not in _WITHOUT_RULES}

    def transcribe(self, text: str, voice: str) -> str:
        if voice != self._current:
            self._current = None
            if self._calls.espeak_ng_SetVoiceByName(self.voices[voice]):
                raise ModelError(f"eSpeak NG cannot load its voice {voice}. Install it again.")
            self._current = voice
        encoded = ctypes.create_string_buffer(text.encode(errors="ignore"))
        rest, clauses = ctypes.c_void_p(ctypes.addressof(encoded)), []
        while rest.value:
            clauses.append(self._calls.espeak_TextToPhonemes(ctypes.byref(rest), _UTF8, _AS_IPA))
        return b" ".join(filter(None, clauses)).decode(errors="ignore")

    def _voices(self) -> Iterator[_Voice]:
        pointers = itertools.takewhile(bool, self._calls.espeak_ListVoices(None))
        return (pointer.contents for pointer in pointers)

    def _listed(self) -> Iterator[tuple[int, str, bytes]]:
        """The rank, the name and the file of each language of each voice."""
        for voice in self._voices():
            # Each language is a byte for its rank and then its name. A rank of 0 ends them.
            place = voice.languages
            while entry := ctypes.string_at(place):
                yield entry[0], entry[1:].decode().lower(), voice.file
                place += len(entry) + 1


@functools.cache
def _library() -> _Library:
    loader = import_extra("espeakng_loader", "languages")
    try:
        return _Library(loader.get_library_path(), loader.get_data_path())
    except (OSError, RuntimeError) as cause:
        raise DecoderError(
            f"eSpeak NG cannot be loaded: {cause}\nInstall espeakng-loader again. If that "
            "folder's path is very long, install it in a place with a shorter one."
        ) from None
