"""The microphone, whose audio arrives whether or not anybody reads it."""

import contextlib
import logging
import threading
from collections import deque
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from decoder import limits
from decoder.audio.chunks import AfterGap
from decoder.audio.feeds import Feed
from decoder.errors import AudioError, OptionError
from decoder.support.extras import import_extra

_BLOCKS_PER_SECOND = 50
_TIMEOUT_SECONDS = 5


@contextlib.contextmanager
def microphone_feed(
    sample_rate: int | None = None, *, device: int | str | None = None
) -> Iterator[Feed]:
    """Open a microphone.

    Args:
        sample_rate: In Hz. By default, the device's own.
        device: Its number, or a part of its name. By default, the system's choice.

    Raises:
        AudioError: It cannot be opened. The message lists the devices that can record.
    """
    if isinstance(device, bool) or not isinstance(device, int | str | None):
        raise OptionError(f"device must be a number or a part of a name, not {device!r}.")
    if isinstance(device, str) and device.isdecimal():
        device = int(device)
    sounddevice = _import_sounddevice()
    backlog = Backlog()

    # The device's thread only queues, so no audio is lost while an utterance is decoded.
    def take(data: Any, _frames: int, _time: object, status: Any) -> None:
        backlog.put(AfterGap(data) if status and status.input_overflow else bytes(data))

    with contextlib.ExitStack() as stack:
        try:
            rate = sample_rate or round(
                sounddevice.query_devices(device, kind="input")["default_samplerate"]
            )
            recording = sounddevice.RawInputStream(
                device=device,
                samplerate=rate,
                blocksize=round(rate / _BLOCKS_PER_SECOND),
                channels=1,
                dtype="int16",
                callback=take,
            )
            stack.enter_context(recording)
        except (sounddevice.PortAudioError, ValueError, OverflowError) as cause:
            reason = str(cause).partition("\n")[0].rstrip(":")
            raise AudioError(
                f"No microphone could be opened ({reason}). {_choices(sounddevice)}"
            ) from None
        yield Feed(rate, backlog)


class Backlog(Iterator[bytes]):
    """The blocks that were recorded and are not yet read. Past its limit, it drops the oldest."""

    def __init__(self) -> None:
        self._blocks = deque[bytes](maxlen=limits.MAX_UNREAD_SECONDS * _BLOCKS_PER_SECOND)
        self._arrived = threading.Condition()
        self._has_overflowed = False  # since the last block that was read
        self._has_warned_of_overflow = False

    def put(self, block: bytes) -> None:
        with self._arrived:
            self._has_overflowed |= len(self._blocks) == self._blocks.maxlen
            self._blocks.append(block)
            self._arrived.notify()

    def discard(self) -> None:
        with self._arrived:
            self._blocks.clear()
            self._has_overflowed = False

    def __next__(self) -> bytes:
        with self._arrived:
            if not self._arrived.wait_for(lambda: self._blocks, _TIMEOUT_SECONDS):
                raise AudioError("The microphone stopped sending audio. Check its connection.")
            block = self._blocks.popleft()
            has_overflowed, self._has_overflowed = self._has_overflowed, False
        if has_overflowed:
            self._warn_of_overflow()
            return AfterGap(block)
        if isinstance(block, AfterGap):
            logging.getLogger("decoder").warning(
                "The microphone dropped some audio, so what is being said is not accepted. "
                "If this recurs, close other programs."
            )
        return block

    def _warn_of_overflow(self) -> None:
        """It warns only once, since a reader that is too slow loses a little before every block."""
        if not self._has_warned_of_overflow:
            self._has_warned_of_overflow = True
            logging.getLogger("decoder").warning(
                f"Over {limits.MAX_UNREAD_SECONDS} s of the microphone's audio went unread, so the "
                "oldest was dropped. Read it sooner, or call Turns.discard() before you listen."
            )


def _choices(sounddevice: ModuleType) -> str:
    lines = [
        f"  {number}: {each['name']}"
        for number, each in enumerate(sounddevice.query_devices())
        if each["max_input_channels"]
    ]
    if not lines:
        return "Connect one, or name a recording."
    return "\n".join(["Choose one with --device (device= in Python), by number or name:", *lines])


def _import_sounddevice() -> ModuleType:
    try:
        return import_extra("sounddevice", "microphone")
    except OSError as cause:
        raise AudioError(
            f"The microphone needs the PortAudio library ({cause}). "
            "Install it; on Debian and Ubuntu the package is libportaudio2."
        ) from None
