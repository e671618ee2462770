"""The samples in Wyoming's chunks of audio."""

import numpy as np
from wyoming.audio import AudioChunk

from decoder.audio import raw
from decoder.audio.samples import Samples, as_float, check_rate
from decoder.errors import AudioError
from decoder.limits import MAX_CHANNELS, MAX_REQUEST_SECONDS

_SUBTYPES = {1: "PCM_S8", 2: "PCM_16", 3: "PCM_24", 4: "PCM_32"}  # by their bytes
_NAME = "The request"


class Pcm:
    """Little-endian integers, in chunks that may end inside a frame."""

    def __init__(self, first: AudioChunk) -> None:
        self.rate, self._width, self._channels = self._format = _format_of(first)
        check_rate(self.rate, _NAME)
        if self._width not in _SUBTYPES or not 1 <= self._channels <= MAX_CHANNELS:
            raise AudioError(f"{_NAME} must have 1 to 4 bytes, and 1 to {MAX_CHANNELS} channels.")
        self.bytes_a_second = self.rate * self._width * self._channels
        self.seconds = 0.0
        is_unsigned = self._width == 1 and _sounds_unsigned(first.audio)
        self._subtype = "PCM_U8" if is_unsigned else _SUBTYPES[self._width]
        self._spare = b""

    def admit(self, chunk: AudioChunk) -> None:
        """Count it towards the request, which must keep its format and its limit."""
        if _format_of(chunk) != self._format:
            raise AudioError(f"{_NAME} changed its rate, width or channels. Keep them the same.")
        self.seconds += len(chunk.audio) / self.bytes_a_second
        if self.seconds > MAX_REQUEST_SECONDS + 1e-6:
            raise AudioError(f"{_NAME} has more than {MAX_REQUEST_SECONDS} s of audio.")

    def frames_of(self, audio: bytes) -> Samples:
        frames, self._spare = raw.whole_frames(self._spare + audio, self._subtype, self._channels)
        return as_float(frames)


def _format_of(chunk: AudioChunk) -> tuple[int, int, int]:
    numbers = (chunk.rate, chunk.width, chunk.channels)
    if not all(type(number) is int for number in numbers):
        raise AudioError(f"{_NAME} must give its rate, width and channels as whole numbers.")
    return numbers


def _sounds_unsigned(audio: bytes) -> bool:
    """Single bytes are unsigned in WAV, but signed in Wyoming's converter. Speech is near zero."""
    near_the_middle = np.abs(np.frombuffer(audio, np.uint8).astype(int) - 128) < 64
    return bool(2 * near_the_middle.sum() >= len(audio))
