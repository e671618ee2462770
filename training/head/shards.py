"""Clips, encoded once and kept on disk, since the encoder costs far more than the head."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from decoder.acoustics.neural.head import encoded_rows
from decoder.acoustics.neural.weights import EPSILON
from decoder.networks.whisper.encoder import FRAME_SAMPLES, Encoder
from decoder.support.arrays import Floats
from decoder.support.atomic import write_atomically
from training.head.pieces import Clip
from training.simulation import RATE

_PADDING_SAMPLES = 4_800


@frozen(eq=False, kw_only=True)
class Example:
    rows: NDArray[np.float16]  # [frame, layer, value], each with a mean of 0 and a variance of 1
    tokens: NDArray[np.uint8]
    is_speech: NDArray[np.bool_]  # [frame]


def example_of(
    clip: Clip, encoder: Encoder, layers: Sequence[int], names: Sequence[str]
) -> Example:
    """The `names` are those of the head's tokens."""
    samples = clip.samples.astype(np.float32)
    rows = np.stack(encoded_rows(encoder, samples, _PADDING_SAMPLES, layers), axis=1)
    middles = (np.arange(len(rows)) + 0.5) * FRAME_SAMPLES / RATE
    is_speech = np.zeros(len(rows), bool)
    for word in clip.words:
        is_speech |= (word.start <= middles) & (middles < word.end)
    tokens = [names.index(phone) for word in clip.words for phone in word.phones.split()]
    return Example(rows=_standardised(rows), tokens=np.array(tokens, np.uint8), is_speech=is_speech)


def write_shard(path: Path, examples: Sequence[Example]) -> None:
    """The labels are written last, so a shard is whole if `path` exists."""
    rows, labels = io.BytesIO(), io.BytesIO()
    np.save(rows, np.concatenate([each.rows for each in examples]))
    np.savez(
        labels,
        frame_counts=[len(each.rows) for each in examples],
        token_counts=[len(each.tokens) for each in examples],
        tokens=np.concatenate([each.tokens for each in examples]),
        is_speech=np.concatenate([each.is_speech for each in examples]),
    )
    write_atomically(path.with_suffix(".npy"), rows.getvalue())
    write_atomically(path, labels.getvalue())


def read_shard(path: Path) -> Iterator[Example]:
    """The rows stay on disk."""
    with np.load(path) as labels:
        frame_cuts, token_cuts = (labels[f"{of}_counts"].cumsum()[:-1] for of in ("frame", "token"))
        tokens = np.split(labels["tokens"], token_cuts)
        is_speech = np.split(labels["is_speech"], frame_cuts)
    rows = np.split(np.asarray(np.load(path.with_suffix(".npy"), mmap_mode="r")), frame_cuts)
    for parts in zip(rows, tokens, is_speech, strict=True):
        yield Example(rows=parts[0], tokens=parts[1], is_speech=parts[2])


def _standardised(rows: Floats) -> NDArray[np.float16]:
    centred = rows - rows.mean(axis=-1, keepdims=True)
    return (centred / np.sqrt(centred.var(axis=-1, keepdims=True) + EPSILON)).astype(np.float16)
