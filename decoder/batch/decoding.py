"""Decoding many recordings: one outcome each, in input order, whatever goes wrong with one."""

from __future__ import annotations

import contextlib
import functools
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, TypeVar, Unpack

from attrs import frozen

import decoder
from decoder.batch.ordered import Loader, OrderedMap
from decoder.errors import AudioError, OptionError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from decoder import Decoder, Result
    from decoder.audio.manifest import Entry

# A batch is given the means to build its decoder, which can be sent to another process.
DecoderFactory = Callable[[], "Decoder"]

Item = TypeVar("Item")

DEFAULT_MAX_PENDING = 64


class Workers(TypedDict, total=False):
    """The keywords of `decode_batch` that say where it runs."""

    executor: Executor | None
    max_pending: int


@frozen
class Outcome:
    """What became of one recording of a batch."""

    audio: Path
    result: Result
    cpu_seconds: float

    @property
    def failed(self) -> bool:
        """Whether the recording could not be used. Hearing no sentence is not a failure."""
        return self.result.error is not None


def decode_batch(
    make_decoder: DecoderFactory,
    recordings: Iterable[str | os.PathLike[str]],
    *,
    executor: Executor | None = None,
    max_pending: int = DEFAULT_MAX_PENDING,
) -> Iterator[Outcome]:
    """Decode files, and give exactly one `Outcome` for each, in input order.

    A file that cannot be used gives a result with the status `error`. Any other error, such as
    a bad grammar, is raised and ends the batch.

    Args:
        make_decoder: Builds the decoder, as `functools.partial(Decoder, "coffee.lark")` does. It
            is called once in each process, so the executor must be able to send it there.
        recordings: Audio files. They are taken as they are needed, so there may be any number.
        executor: Any `concurrent.futures` executor, which is left open. By default the files are
            decoded in the calling thread.
        max_pending: How many files the executor may be ahead of the caller. It bounds memory,
            and should be several times the number of workers.
    """
    load = functools.partial(_load_plain, make_decoder)
    return _run(load, map(Path, recordings), Path, executor=executor, max_pending=max_pending)


def decode_in_noise(
    make_decoder: DecoderFactory,
    entries: Iterable[Entry],
    noise_file: Path,
    snr: float,
    **workers: Unpack[Workers],
) -> Iterator[Outcome]:
    """As `decode_batch`, with noise added to each recording, `snr` decibels below the speech."""
    load = functools.partial(_load_noisy, make_decoder, noise_file, snr)
    return _run(load, entries, lambda entry: entry.audio, **workers)


def warmed_up(make_decoder: DecoderFactory, recording: Path | None) -> Decoder:
    """A decoder that has loaded its kernels on `recording`, so that later ones can be timed."""
    recogniser = make_decoder()
    if recording is not None:
        with contextlib.suppress(AudioError):
            recogniser.decode(recording)
    return recogniser


def _run(
    load: Loader[Item, Outcome],
    items: Iterable[Item],
    audio_of: Callable[[Item], Path],
    *,
    executor: Executor | None = None,
    max_pending: int = DEFAULT_MAX_PENDING,
) -> Iterator[Outcome]:
    if max_pending < 1:
        raise OptionError(f"max_pending must be at least 1, not {max_pending}.")
    if executor is None:
        return map(load(), items)
    return iter(OrderedMap(load, items, executor, max_pending, lambda item: _lost(audio_of(item))))


def _load_plain(make_decoder: DecoderFactory) -> Callable[[Path], Outcome]:
    return functools.partial(_decode_one, make_decoder().decode)


def _load_noisy(
    make_decoder: DecoderFactory, noise_file: Path, snr: float
) -> Callable[[Entry], Outcome]:
    # Late, so that the command line starts without the audio libraries.
    from decoder.audio.reading import load_audio
    from decoder.evaluation.noise import MIXING_RATE, Noise, load_noise

    noise = Noise(load_noise(noise_file), snr)
    recogniser = make_decoder()

    def decode(name: str, recording: Path) -> Result:
        speech = load_audio(recording, None, MIXING_RATE)
        return recogniser.decode(noise.added_to(speech, name), MIXING_RATE)

    return lambda entry: _decode_one(functools.partial(decode, entry.name), entry.audio)


def _decode_one(decode: Callable[[Path], Result], recording: Path) -> Outcome:
    # The clock of the process would charge a thread of a pool for the work of its neighbours.
    in_main_thread = threading.current_thread() is threading.main_thread()
    clock = time.process_time if in_main_thread else time.thread_time
    started = clock()
    try:
        result = decode(recording)
    except AudioError as error:
        result = decoder.Result(status=decoder.Status.ERROR, error=str(error))
    return Outcome(recording, result, clock() - started)


def _lost(recording: Path) -> Outcome:
    reason = f"{recording}: every worker that took this recording died. Memory may have run out."
    return Outcome(recording, decoder.Result(status=decoder.Status.ERROR, error=reason), 0.0)
