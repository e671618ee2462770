"""The cell study: the same recordings searched with and without word cells, beam by beam."""

import functools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Unpack

from attrs import define, frozen

from decoder.acoustics.interface import Acoustics
from decoder.audio.manifest import Entry
from decoder.audio.reading import load_audio
from decoder.batch.decoding import DecoderFactory, Outcome, Workers, decode_batch
from decoder.errors import OptionError
from decoder.evaluation.scores import Evaluation
from decoder.grammar import Grammar
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.decoder import Decoder
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.result import Word
from decoder.support.paths import FilePath

Recording = FilePath | Entry

_BEAM_SHARES = (0.43, 0.64, 0.86)  # of the model's default beam

# Builds a decoder, given the keywords `beam` and `word_cells`.
StudyFactory = Callable[..., Decoder]


@frozen(kw_only=True)
class CellRow:
    """Both searches at one beam. Counts and times are totals over the usable recordings.

    A share with nothing to count is None. Accuracy is that of the search with word cells.
    """

    beam: float  # nats
    recordings: int  # that could be used
    word_cells: int
    phone_cells: int
    phone_matches: int
    cells_without_word_cells: int  # the phone cells of the other search
    ratio: float | None  # cells without word cells, over word cells plus phone cells with them
    seconds: float  # of CPU, from file to result
    seconds_without_word_cells: float
    agree: float | None  # the share of recordings with the same status and words in both
    narrowed: int  # recordings on which a cap on cells narrowed the beam
    narrowed_without_word_cells: int
    word_error_rate: float | None
    sentence_accuracy: float | None
    slot_accuracy: float | None
    errors: tuple[str, ...]  # why each of the other recordings could not be used


@frozen(kw_only=True)
class ActiveCells:
    """The phone cells that are alive after each searched frame of one recording."""

    audio: Path
    beam: float  # nats
    frame_rate: float  # frames a second
    frames: tuple[int, ...]  # indices into the recording; long silences leave gaps
    with_word_cells: tuple[int, ...]
    without_word_cells: tuple[int, ...]
    words: tuple[Word, ...]


@define
class _Totals:
    """Running sums for one search, so that no result need be kept."""

    recordings: int = 0
    word_cells: int = 0
    phone_cells: int = 0
    phone_matches: int = 0
    narrowed: int = 0
    seconds: float = 0.0

    def add(self, outcome: Outcome) -> None:
        stats = outcome.result.stats
        self.recordings += 1
        self.word_cells += stats.word_cells
        self.phone_cells += stats.phone_cells
        self.phone_matches += stats.phone_matches
        self.narrowed += stats.beam_narrowed
        self.seconds += outcome.cpu_seconds


def study_cells(
    grammar: Grammar | FilePath,
    recordings: Iterable[Recording],
    beams: Iterable[float],
    **decoder_options: Any,
) -> list[CellRow]:
    """Run the search with and without word cells, and give a row for each beam.

    Args:
        grammar: A grammar file, or a `Grammar`.
        recordings: Files, or the entries of a manifest, whose labels add accuracy to the rows.
            One that cannot be used is left out of every figure and named in `CellRow.errors`.
        beams: Fixed beams, in nats.
        decoder_options: Keywords of `Decoder`, other than `beam` and `word_cells`.
    """
    if varied := sorted(decoder_options.keys() & {"beam", "word_cells"}):
        raise OptionError(f"The study sets {' and '.join(varied)} itself.")
    make_decoder = functools.partial(Decoder, grammar, **decoder_options)
    listed = list(recordings)
    return [compare_searches(make_decoder, listed, beam) for beam in beams]


def usual_beams(make_decoder: StudyFactory) -> list[float]:
    """From tight pruning to loose, on the scale of the model's scores."""
    widest = recogniser_of(make_decoder()).vocabulary.model.tuning.beam
    return [float(round(share * widest)) for share in _BEAM_SHARES]


def compare_searches(
    make_decoder: StudyFactory,
    recordings: Sequence[Recording],
    beam: float,
    **workers: Unpack[Workers],
) -> CellRow:
    """One row of the study."""
    files = [_audio_of(recording) for recording in recordings]
    make_shared = functools.partial(make_decoder, beam=beam, word_cells=True)
    make_unshared = functools.partial(make_decoder, beam=beam, word_cells=False)
    shared = decode_batch(make_shared, files, **workers)
    unshared = decode_batch(make_unshared, files, **workers)

    evaluation = Evaluation()
    with_cells, without = _Totals(), _Totals()
    agreeing = 0
    errors = []
    for recording, one, other in zip(recordings, shared, unshared, strict=True):
        if error := one.result.error or other.result.error:
            errors.append(error)
            continue
        with_cells.add(one)
        without.add(other)
        agreeing += _heard(one) == _heard(other)
        if isinstance(recording, Entry):
            evaluation.add(recording, one)
    return _row(beam, with_cells, without, agreeing, evaluation, errors)


def trace_active_cells(
    make_decoder: StudyFactory, recordings: Iterable[Recording], beam: float
) -> ActiveCells | None:
    """Follow both searches through the first recording that has speech, if any has."""
    make_shared = functools.partial(make_decoder, beam=beam, word_cells=True)
    audio = _first_with_speech(make_shared, map(_audio_of, recordings))
    if audio is None:
        return None
    shared, unshared = make_shared(), make_decoder(beam=beam, word_cells=False)
    model = recogniser_of(shared).vocabulary.model
    acoustic_stream = model.hear()
    acoustic_stream.feed(load_audio(audio, None, model.sample_rate))
    acoustics = acoustic_stream.finish()
    return ActiveCells(
        audio=audio,
        beam=beam,
        frame_rate=model.frame_rate,
        frames=tuple(acoustics.features.frames.tolist()),
        with_word_cells=_count_active_cells(shared, acoustics),
        without_word_cells=_count_active_cells(unshared, acoustics),
        words=shared.decode(audio).words,
    )


def _count_active_cells(decoder: Decoder, acoustics: Acoustics) -> tuple[int, ...]:
    recogniser = recogniser_of(decoder)
    assert isinstance(recogniser, ConnectedRecogniser), "only a search counts frames"
    return recogniser.searcher.trace(acoustics).phone_cells


def _audio_of(recording: Recording) -> Path:
    return recording.audio if isinstance(recording, Entry) else Path(recording)


def _first_with_speech(make_decoder: DecoderFactory, files: Iterable[Path]) -> Path | None:
    """The first file that reaches the search, being neither unusable nor silent."""
    outcomes = decode_batch(make_decoder, files)
    return next((each.audio for each in outcomes if each.result.stats.frames), None)


def _row(
    beam: float,
    shared: _Totals,
    unshared: _Totals,
    agreeing: int,
    evaluation: Evaluation,
    errors: Sequence[str],
) -> CellRow:
    cells = shared.word_cells + shared.phone_cells
    return CellRow(
        beam=beam,
        recordings=shared.recordings,
        word_cells=shared.word_cells,
        phone_cells=shared.phone_cells,
        phone_matches=shared.phone_matches,
        cells_without_word_cells=unshared.phone_cells,
        ratio=unshared.phone_cells / cells if shared.phone_cells else None,
        seconds=shared.seconds,
        seconds_without_word_cells=unshared.seconds,
        agree=agreeing / shared.recordings if shared.recordings else None,
        narrowed=shared.narrowed,
        narrowed_without_word_cells=unshared.narrowed,
        word_error_rate=evaluation.text.word_error_rate,
        sentence_accuracy=evaluation.text.sentence_accuracy,
        slot_accuracy=evaluation.slots.accuracy,
        errors=tuple(errors),
    )


def _heard(outcome: Outcome) -> tuple[str, str]:
    return outcome.result.status, outcome.result.text
