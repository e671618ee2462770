"""An open recording, whichever library reads it."""

from collections.abc import Iterator

from attrs import frozen

from decoder.audio.samples import Samples
from decoder.errors import AudioError


@frozen(kw_only=True)
class Recording:
    name: str  # for messages
    sample_rate: int
    frame_count: int | None  # as its header declares
    blocks: Iterator[Samples]  # (frames, channels); a damaged file raises at the damage


def truncated(name: str) -> AudioError:
    return AudioError(f"{name}: the file is truncated or damaged. Record or copy it again.")
