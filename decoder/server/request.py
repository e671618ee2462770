"""The audio of one request, decoded as it arrives."""

import numpy as np
from wyoming.audio import AudioChunk

from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples, as_float, check_rate
from decoder.errors import AudioError
from decoder.limits import MAX_CHANNELS, MAX_REQUEST_SECONDS
from decoder.recognition.archive import Archive, Spoken
from decoder.recognition.decoder import Decoder
from decoder.recognition.result import Result, Status
from decoder.recognition.streaming.stream import Stream

_WIDTHS = range(1, 5)  # bytes
_NAME = "The request"
_SAVED_RATE = 16_000  # Hz
_SHORTEST = 0.05  # seconds


class Request:
    """The client has found where the speech ends, so all of it is one utterance.

    A stream usually has the result before the last chunk. If it finds several utterances or none,
    the whole is decoded again, so that a hesitation never yields half a command.
    """

    def __init__(self, decoder: Decoder) -> None:
        self._decoder = decoder
        self._pcm: _Pcm | None = None
        self._stream: Stream | None = None
        self._heard: list[Samples] = []
        self._results: list[Result] = []
        self.seconds = 0.0

    def feed(self, chunk: AudioChunk) -> str:
        """Gives the words so far."""
        self._pcm = self._pcm or _Pcm(chunk)
        frames = self._pcm.frames_of(chunk)
        self.seconds += len(frames) / chunk.rate
        if self.seconds > MAX_REQUEST_SECONDS:
            raise AudioError(f"{_NAME} has more than {MAX_REQUEST_SECONDS} s of audio.")
        self._stream = self._stream or self._decoder.stream(chunk.rate)
        self._heard.append(frames)
        self._results += self._stream.feed(frames)
        texts = [*(result.text for result in self._results), self._stream.partial]
        return " ".join(filter(None, texts))

    def finish(self) -> Result:
        if self._pcm is None or self._stream is None or self.seconds < _SHORTEST:
            return Result(status=Status.SILENCE)
        is_judged = self._stream.is_speaking
        results = self._results + self._stream.finish()
        if len(results) == 1:
            return results[0]
        if is_judged and not results:
            return Result(status=Status.SILENCE)
        return self._decoder.decode(np.concatenate(self._heard), self._pcm.rate)

    def save(self, result: Result, archive: Archive) -> None:
        if self._pcm is not None and result.status is not Status.SILENCE:
            samples = load_audio(np.concatenate(self._heard), self._pcm.rate, _SAVED_RATE)
            grammar = self._decoder.grammar.source
            archive.add(result, Spoken(samples=samples, sample_rate=_SAVED_RATE, grammar=grammar))

    def close(self) -> None:
        """Give back the search that a broken request has borrowed."""
        if self._stream is not None:
            self._stream.reset()


class _Pcm:
    """Little-endian integers, in chunks that may end inside a frame."""

    def __init__(self, first: AudioChunk) -> None:
        self.rate, self._width, self._channels = self._format = _format_of(first)
        check_rate(self.rate, _NAME)
        if self._width not in _WIDTHS or not 1 <= self._channels <= MAX_CHANNELS:
            raise AudioError(f"{_NAME} must have 1 to 4 bytes, and 1 to {MAX_CHANNELS} channels.")
        self._is_unsigned = self._width == 1 and _sounds_unsigned(first.audio)
        self._spare = b""

    def frames_of(self, chunk: AudioChunk) -> Samples:
        if _format_of(chunk) != self._format:
            raise AudioError(f"{_NAME} changed its rate, width or channels. Keep them the same.")
        data = self._spare + chunk.audio
        whole = len(data) - len(data) % (self._width * self._channels)
        self._spare = data[whole:]
        samples = np.frombuffer(data, np.uint8, whole).reshape(-1, self._width)
        if not self._is_unsigned:
            samples = np.pad(samples, ((0, 0), (4 - self._width, 0))).view("<i4")
        return as_float(samples).reshape(-1, self._channels)


def _format_of(chunk: AudioChunk) -> tuple[int, int, int]:
    numbers = (chunk.rate, chunk.width, chunk.channels)
    if not all(type(number) is int for number in numbers):
        raise AudioError(f"{_NAME} must give its rate, width and channels as whole numbers.")
    return numbers


def _sounds_unsigned(audio: bytes) -> bool:
    """Single bytes are unsigned in WAV, but signed in Wyoming's converter. Speech is near zero."""
    near_the_middle = np.abs(np.frombuffer(audio, np.uint8).astype(int) - 128) < 64
    return bool(2 * near_the_middle.sum() >= len(audio))
