"""The cell study: the same recordings searched with and without word cells, beam by beam."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from attrs import define, field, frozen

from decoder.acoustics.interface import Acoustics
from decoder.acoustics.streams import analyse
from decoder.audio.manifest import Entry
from decoder.audio.reading import load_audio
from decoder.batch.decoding import DecoderFactory, Outcome, Workers, decode_batch
from decoder.errors import OptionError
from decoder.evaluation.bootstrap import Interval, interval_of_ratio
from decoder.evaluation.scores import Evaluation
from decoder.grammar import Grammar
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.decoder import Decoder
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.result import Word
from decoder.support.arrays import Floats
from decoder.support.paths import FilePath

Recording = FilePath | Entry

WITH_INTERVALS = ("ratio", "agree", "word_error_rate", "sentence_accuracy", "slot_accuracy")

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
    # Of the ratio and each share, by the name of its field. It takes two recordings that count.
    intervals: Mapping[str, Interval] = field(factory=dict, hash=False)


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


@define
class Comparison:
    """Both searches at one beam, one recording after another."""

    beam: float
    _shared: _Totals = field(factory=_Totals, init=False)
    _unshared: _Totals = field(factory=_Totals, init=False)
    _errors: list[str] = field(factory=list, init=False)
    # For each figure with an interval: what each recording adds above the line, and below it.
    _terms: dict[str, list[tuple[int, int]]] = field(factory=dict, init=False)

    def add(self, recording: Recording, shared: Outcome, unshared: Outcome) -> None:
        if error := shared.result.error or unshared.result.error:
            self._errors.append(error)
            return
        self._shared.add(shared)
        self._unshared.add(unshared)
        for name, term in _terms_of(recording, shared, unshared).items():
            self._terms.setdefault(name, []).append(term)

    def row(self) -> CellRow:
        shared, unshared = self._shared, self._unshared
        intervals = {name: interval_of_ratio(terms) for name, terms in self._terms.items()}
        return CellRow(
            beam=self.beam,
            recordings=shared.recordings,
            word_cells=shared.word_cells,
            phone_cells=shared.phone_cells,
            phone_matches=shared.phone_matches,
            cells_without_word_cells=unshared.phone_cells,
            ratio=self._quotient("ratio"),
            seconds=shared.seconds,
            seconds_without_word_cells=unshared.seconds,
            agree=self._quotient("agree"),
            narrowed=shared.narrowed,
            narrowed_without_word_cells=unshared.narrowed,
            word_error_rate=self._quotient("word_error_rate"),
            sentence_accuracy=self._quotient("sentence_accuracy"),
            slot_accuracy=self._quotient("slot_accuracy"),
            errors=tuple(self._errors),
            intervals={name: interval for name, interval in intervals.items() if interval},
        )

    def _quotient(self, name: str) -> float | None:
        terms = self._terms.get(name, [])
        whole = sum(below for _, below in terms)
        return sum(above for above, _ in terms) / whole if whole else None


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


def beams_in(text: str) -> list[float]:
    with contextlib.suppress(ValueError):
        beams = [float(part) for part in text.split(",")]
        if all(beam > 0 for beam in beams):
            return beams
    raise OptionError(f"{text!r} is not a list of positive numbers, like 60,90,120.")


def usual_beams(make_decoder: StudyFactory) -> list[float]:
    """They run from tight pruning to loose, on the scale of the model's scores."""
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
    comparison = Comparison(beam)
    for recording, one, other in zip(recordings, shared, unshared, strict=True):
        comparison.add(recording, one, other)
    return comparison.row()


def trace_active_cells(
    make_decoder: StudyFactory, recordings: Iterable[Recording], beam: float
) -> ActiveCells | None:
    """Follow both searches through the first recording that has speech, if any has."""
    make_shared = functools.partial(make_decoder, beam=beam, word_cells=True)
    audio = _first_with_speech(make_shared, map(_audio_of, recordings))
    if audio is None:
        return None
    shared, unshared = make_shared(), make_decoder(beam=beam, word_cells=False)
    samples = load_audio(audio, None, shared.engine.model.sample_rate)
    return active_cells(shared, unshared, audio, samples)


def active_cells(shared: Decoder, unshared: Decoder, audio: Path, samples: Floats) -> ActiveCells:
    """The two decoders have one fixed beam, and the samples of `audio` are at the model's rate."""
    model, beam = shared.engine.model, shared.engine.options.beam
    assert beam is not None
    acoustics = analyse(model, samples)
    return ActiveCells(
        audio=audio,
        beam=beam,
        frame_rate=model.frame_rate,
        frames=tuple(acoustics.features.frames.tolist()),
        with_word_cells=_count_active_cells(shared, acoustics),
        without_word_cells=_count_active_cells(unshared, acoustics),
        words=shared.engine.decode(samples).words,
    )


def _count_active_cells(decoder: Decoder, acoustics: Acoustics) -> tuple[int, ...]:
    recogniser = recogniser_of(decoder)
    if not isinstance(recogniser, ConnectedRecogniser):
        raise OptionError("Only the search of a whole sentence can be drawn. Leave out --spot.")
    return recogniser.searcher.trace(acoustics).phone_cells


def _audio_of(recording: Recording) -> Path:
    return recording.audio if isinstance(recording, Entry) else Path(recording)


def _first_with_speech(make_decoder: DecoderFactory, files: Iterable[Path]) -> Path | None:
    """The first file that reaches the search, being neither unusable nor silent."""
    outcomes = decode_batch(make_decoder, files)
    return next((each.audio for each in outcomes if each.result.stats.frames), None)


def _terms_of(
    recording: Recording, shared: Outcome, unshared: Outcome
) -> dict[str, tuple[int, int]]:
    evaluation, stats = Evaluation(), shared.result.stats
    if isinstance(recording, Entry):
        evaluation.add(recording, shared)
    text, slots = evaluation.text, evaluation.slots
    return {
        "ratio": (unshared.result.stats.phone_cells, stats.word_cells + stats.phone_cells),
        "agree": (_heard(shared) == _heard(unshared), 1),
        "word_error_rate": (text.word_errors, text.words),
        "sentence_accuracy": (text.correct_sentences, text.sentences),
        "slot_accuracy": (slots.correct_sentences, slots.sentences),
    }


def _heard(outcome: Outcome) -> tuple[str, str]:
    return outcome.result.status, outcome.result.text
