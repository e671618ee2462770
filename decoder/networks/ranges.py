"""Downloading only some tensors of a safetensors file, by asking for ranges of its bytes.

Such a file is the length of its header, the header as JSON, and then the tensors with no gaps.
"""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from huggingface_hub import constants, get_session
from huggingface_hub.utils import are_progress_bars_disabled, build_hf_headers  # type: ignore[attr-defined]
from tqdm import tqdm

_LENGTH_BYTES = 8
_LONGEST_HEADER = 10_000_000  # bytes
_PIECE_BYTES = 1 << 16
_PARTIAL_CONTENT = 206  # the status of HTTP


class RangeError(Exception):
    """The range did not come. The whole file still may."""


def download_tensors(url: str, prefix: str, path: Path) -> None:
    """Write a safetensors file that has all the tensors whose names begin with `prefix`."""
    length = int.from_bytes(b"".join(_pieces(url, 0, _LENGTH_BYTES)), "little")
    if length > _LONGEST_HEADER:
        raise RangeError("this is no safetensors file")
    body = _LENGTH_BYTES + length
    header, start, end = _narrowed(b"".join(_pieces(url, _LENGTH_BYTES, body)), prefix)
    is_hidden = are_progress_bars_disabled() or None  # None shows it only on a terminal
    with (
        path.open("wb") as file,
        tqdm(
            desc=path.name, total=end - start, unit="B", unit_scale=True, disable=is_hidden
        ) as bar,
    ):
        file.write(len(header).to_bytes(_LENGTH_BYTES, "little") + header)
        for piece in _pieces(url, body + start, body + end):
            bar.update(file.write(piece))


def _narrowed(header: bytes, prefix: str) -> tuple[bytes, int, int]:
    """The header of the shortest stretch that holds those tensors, and its start and end."""
    try:
        tensors = {name: each for name, each in json.loads(header).items() if "dtype" in each}
        wanted = [each["data_offsets"] for name, each in tensors.items() if name.startswith(prefix)]
        start, end = min(first for first, _ in wanted), max(after for _, after in wanted)
        inside = {
            name: each | {"data_offsets": [offset - start for offset in each["data_offsets"]]}
            for name, each in tensors.items()
            if start <= each["data_offsets"][0] < end
        }
    except (ValueError, LookupError, TypeError, AttributeError) as cause:
        raise RangeError("the header does not list those tensors") from cause
    return json.dumps(inside).encode(), start, end


def _pieces(url: str, start: int, end: int) -> Iterator[bytes]:
    """After a broken connection it asks for the rest, for as long as each try brings some."""
    while start < end:
        tried_from = start
        # Each client of HTTP has its own errors. The download of the whole file will report them.
        with contextlib.suppress(Exception):
            for piece in _answer_to(url, start, end):
                start += len(piece)
                yield piece
        if start == tried_from or start > end:
            raise RangeError("the server does not send that range")


def _answer_to(url: str, start: int, end: int) -> Iterator[bytes]:
    """Nothing, unless it is the range that was asked for."""
    span = f"{start}-{end - 1}"
    headers = build_hf_headers() | {"Range": f"bytes={span}", "Accept-Encoding": "identity"}
    options = {"headers": headers, "timeout": constants.HF_HUB_DOWNLOAD_TIMEOUT}
    session: Any = get_session()  # it knows of proxies, and refuses in offline mode
    is_httpx = callable(session.stream)  # before 1.0, the hub's client stood on requests
    with (
        session.stream("GET", url, follow_redirects=True, **options)
        if is_httpx
        else session.get(url, stream=True, **options)
    ) as response:
        is_asked_for = response.headers.get("Content-Range", "").startswith(f"bytes {span}/")
        if response.status_code == _PARTIAL_CONTENT and is_asked_for:
            yield from (response.iter_bytes if is_httpx else response.iter_content)(_PIECE_BYTES)
